// The page owns the loop: it takes one major iteration from `iterate` at each tick or click.
import { iterate } from "sparse-sqp";
import { chainProblem, firstGuess, forces } from "./chain.js";
import { addTrace, clearTraces, drawChain, drawScene, onDrag } from "./drawing.js";

const OPTIONS = [
  "Major optimality tolerance = 1e-7",
  "Major feasibility tolerance = 1e-8",
  "Major iterations limit = 600",
];
const HINT = "Is the chain long enough, and are both ends above the hill?";
const TICK_MS = 50;

const byId = (id) => document.getElementById(id);
const form = byId("scene");
const fields = [...form.querySelectorAll("input")];

/** The solve on show: its scene, problem and run. It is undefined while a field is invalid. */
let current;
let playing = !matchMedia("(prefers-reduced-motion: reduce)").matches;
let timer;

function restart() {
  current?.run.return();
  current = undefined;
  byId("log").replaceChildren();
  clearTraces();
  const invalid = fields.find((field) => !field.validity.valid);
  if (invalid) {
    const name = invalid.ariaLabel ?? invalid.labels[0].textContent.trim();
    showStatus("invalid", `${name}: ${invalid.validationMessage}`);
  } else {
    const scene = Object.fromEntries(fields.map((field) => [field.name, field.valueAsNumber]));
    const problem = chainProblem(scene, firstGuess(scene));
    current = { scene, problem, run: iterate(problem, { options: OPTIONS }), ended: false };
    drawScene(scene);
    drawChain(problem.x0);
  }
  schedule();
}

/** Answers the run's requests until it has finished one more major iteration, or has ended. */
function advance() {
  // A `for … of` loop would stop the run on leaving, so this one calls `next` itself.
  for (;;) {
    const { done, value: step } = current.run.next();
    if (done) return showResult(step);
    if (step.kind === "evaluate") current.problem.evaluate(step);
    else if (step.kind === "major") return showIteration(step);
  }
}

/** Brings the timer and the buttons into line with the state. */
function schedule() {
  clearTimeout(timer);
  const live = current !== undefined && !current.ended;
  byId("run").disabled = !current || (live && playing);
  byId("pause").disabled = !live || !playing;
  byId("step").disabled = !current;
  if (!live) return;
  const { n, nF } = current.problem;
  showStatus(playing ? "running" : "paused", `${n} variables, ${nF - 1} constraints.`);
  if (playing) timer = setTimeout(tick, TICK_MS);
}

function tick() {
  advance();
  schedule();
}

function showStatus(status, message) {
  // Rewriting the same text at each tick would make a screen reader repeat it.
  if (byId("status").textContent === status && byId("message").textContent === message) return;
  byId("status").textContent = byId("status").dataset.status = status;
  byId("message").textContent = message;
}

function showIteration({ x, major, minors, step, objective, feasibility, optimality }) {
  drawChain(x);
  addTrace(x);
  const errors = [feasibility, optimality].map((error) => error.toExponential(1));
  const row = byId("log").insertRow(0);
  for (const text of [major, minors, step.toFixed(3), objective.toFixed(6), ...errors])
    row.insertCell().textContent = text;
}

function showResult(result) {
  current.ended = true;
  clearTraces();
  const loads = result.success ? forces(current.scene, result) : undefined;
  drawChain(result.x, loads);
  const summary =
    loads &&
    `Energy ${result.objective.toFixed(4)} J after ${result.counts.major} iterations. ` +
      `The greatest tension is ${Math.max(...loads.tensions).toFixed(2)} N.`;
  showStatus(result.status, summary ?? `${HINT} ${result.message}`);
}

/** After the end, Run and Step begin the solve again. */
function setPlaying(value) {
  playing = value;
  if (current.ended) restart();
  else schedule();
}

function setField(name, value) {
  const field = form.elements[name];
  field.value = Math.min(Math.max(value, field.min), field.max).toFixed(2);
}

byId("run").addEventListener("click", () => setPlaying(true));
byId("pause").addEventListener("click", () => setPlaying(false));
byId("step").addEventListener("click", () => {
  setPlaying(false);
  tick();
});
byId("restart").addEventListener("click", restart);
form.addEventListener("input", restart);
onDrag((name, { x, y }) => {
  setField(`${name}X`, x);
  setField(`${name}Y`, y);
  restart();
});
restart();
