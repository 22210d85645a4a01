// Searches for a global minimum, and saves the samples after each one. Kill it and run it again: it
// goes on where it was, and repeats no evaluation.
// Usage: node examples/resume.js [FILE.json]
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { fromFunctions, solveAsync } from "sparse-sqp";

const BUDGET = 60;
const file = process.argv[2] ?? "samples.json";
const samples = existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : [];

/** Stands in for a slow simulation. It is the six-hump camel. */
async function simulate([x, y]) {
  console.log(`simulating ${x} ${y}`);
  await setTimeout(30);
  return (4 - 2.1 * x * x + x ** 4 / 3) * x * x + x * y + 4 * (y * y - 1) * y * y;
}

/** Renaming replaces the file whole, so a kill at any moment leaves a good one. */
function save(step) {
  writeFileSync(`${file}.new`, JSON.stringify(step.samples));
  renameSync(`${file}.new`, file);
}

const problem = fromFunctions({ objective: simulate, x0: [1, 1], lower: [-3, -2], upper: [3, 2] });
const result = await solveAsync(problem, {
  options: ["Method = RBF", `Evaluation limit = ${BUDGET - samples.length}`],
  start: { samples },
  onIteration: save,
});
console.log(
  `${result.status} ${result.objective.toFixed(3)} from ${result.samples.length} samples`,
);
