// The page owns the loop: it takes one major iteration from a `Solver` at each tick or click.
import { Solver } from "sparse-sqp";
import { chainProblem, firstGuess, forces, whyImpossible, withEnds } from "./chain.js";
import { addTrace, clearTraces, drawChain, drawScene, onDrag } from "./drawing.js";

const OPTIONS = [
  "Major optimality tolerance = 1e-7",
  "Major feasibility tolerance = 1e-8",
  "Major iterations limit = 600",
];
const HINT = "Is the chain long enough to pass over the hill?";
const TICK_MS = 50;

const byId = (id) => document.getElementById(id);
const form = byId("scene");
const fields = [...form.querySelectorAll("input")];

/** The problem and its solver. Only another number of links needs new ones. */
let chain;
/** The solve on show: its scene and run. It is undefined while there is nothing to solve. */
let current;
let playing = !matchMedia("(prefers-reduced-motion: reduce)").matches;
let timer;

/** Solves for the scene in the form, from the shape on show if that can serve. */
function refresh() {
  current?.run.return();
  current = undefined;
  byId("log").replaceChildren();
  clearTraces();
  const invalid = fields.find((field) => !field.validity.valid);
  if (invalid) {
    const name = invalid.ariaLabel ?? invalid.labels[0].textContent.trim();
    showStatus("invalid", `${name}: ${invalid.validationMessage}`);
  } else {
    begin(Object.fromEntries(fields.map((field) => [field.name, field.valueAsNumber])));
  }
  schedule();
}

function begin(scene) {
  drawScene(scene);
  const refusal = whyImpossible(scene);
  if (refusal) {
    drawChain([]);
    return showStatus(...refusal);
  }
  const { links, ...parameters } = scene;
  if (chain?.links !== links) {
    const problem = chainProblem(links, parameters);
    chain = { links, problem, solver: new Solver(problem, { options: OPTIONS }) };
  }
  chain.shape ??= firstGuess(scene);
  chain.solver.update({ parameters, x0: chain.shape });
  current = { scene, run: chain.solver.iterate(), ended: false };
  drawChain(withEnds(scene, chain.shape));
}

function restart() {
  if (chain) chain.shape = undefined;
  refresh();
}

/** Answers the run's requests until it has finished one more major iteration, or has ended. */
function advance() {
  // A `for … of` loop would stop the run on leaving, so this one calls `next` itself.
  for (;;) {
    const { done, value: step } = current.run.next();
    if (done) return showResult(step);
    if (step.kind === "evaluate") chain.problem.evaluate(step);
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
  const { n, nF } = chain.problem;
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
  chain.shape = [...x];
  const joints = withEnds(current.scene, x);
  drawChain(joints);
  addTrace(joints);
  const errors = [feasibility, optimality].map((error) => error.toExponential(1));
  const row = byId("log").insertRow(0);
  for (const text of [major, minors, step.toFixed(3), objective.toFixed(6), ...errors])
    row.insertCell().textContent = text;
}

function showResult(result) {
  current.ended = true;
  clearTraces();
  const loads = result.success ? forces(current.scene, result) : undefined;
  chain.shape = result.success ? result.x : undefined;
  drawChain(withEnds(current.scene, result.x), loads);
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
form.addEventListener("input", refresh);
onDrag((name, { x, y }) => {
  setField(`${name}X`, x);
  setField(`${name}Y`, y);
  refresh();
});
restart();
