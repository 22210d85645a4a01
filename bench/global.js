// Counts the evaluations that RBF and DIRECT need to come within 1% of a global minimum.
import { performance } from "node:perf_hooks";
import { solve } from "sparse-sqp";
import { boxProblem, FUNCTIONS } from "./global-functions.js";

const SEEDS = 10;
const RBF_BUDGET = 300;

/** Infinity if it never gets there. */
function evaluationsNeeded({ f, minimum }, box, options) {
  let [count, needed] = [0, Infinity];
  const evaluate = (request) => {
    request.f[0] = f(request.x);
    count++;
    if (request.f[0] - minimum > 0.01 * Math.abs(minimum)) return;
    needed = count;
    request.stop();
  };
  solve({ ...boxProblem(f, box), evaluate }, { options });
  return needed;
}

/** Widens each side by up to a tenth, so that no lucky centre or corner counts. */
function enlarged(box, seed) {
  let state = 7919 * seed;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  return box.map(([low, upp]) => [
    low - 0.1 * random() * (upp - low),
    upp + 0.1 * random() * (upp - low),
  ]);
}

/** The time for each of the last twenty of 300 samples, in ten variables. */
function ownMilliseconds() {
  const ripples = (x) =>
    x.reduce((sum, value) => sum + (value - 0.3) ** 2 - Math.cos(3 * value), 0);
  const times = [];
  const onIteration = () => times.push(performance.now());
  const problem = boxProblem(ripples, Array(10).fill([-3, 4]));
  solve(problem, { options: ["Method RBF", "Evaluation limit 300"], onIteration });
  const last = times.slice(-20).map((time, k) => time - times.at(k - 21));
  return { mean: last.reduce((a, b) => a + b) / 20, longest: Math.max(...last) };
}

const table = {};
const ratios = [];
for (const [name, test] of Object.entries(FUNCTIONS)) {
  const counts = Array.from({ length: SEEDS }, (_, k) => {
    const options = ["Method RBF", `Random seed ${k + 1}`, `Evaluation limit ${RBF_BUDGET}`];
    return evaluationsNeeded(test, enlarged(test.box, k + 1), options);
  }).sort((a, b) => a - b);
  const direct = evaluationsNeeded(test, test.box, "Method DIRECT");
  if (test.direct) ratios.push(direct / test.direct);
  table[name] = {
    "RBF, median": (counts[(SEEDS - 1) >> 1] + counts[SEEDS >> 1]) / 2,
    [`seeds within ${RBF_BUDGET}`]: counts.filter(Number.isFinite).length,
    DIRECT: direct,
    "SciPy's DIRECT": test.direct ?? "",
  };
}
console.table(table);
const mean = ratios.reduce((a, b) => a * b) ** (1 / ratios.length);
console.log(`DIRECT over SciPy's, in the geometric mean: ${mean.toPrecision(2)}`);
const { mean: typical, longest } = ownMilliseconds();
console.log(
  `RBF's own time for each sample, at 300 in 10 variables: ${typical.toFixed(0)} ms, at most ${longest.toFixed(0)} ms`,
);
