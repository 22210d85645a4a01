// Loads one solver, solves one problem, and prints the times for first-solve.js.
import { performance } from "node:perf_hooks";
import { measure } from "./check.js";
import { hs71 } from "./models.js";
import { loadNlopt, slsqp } from "./slsqp.js";

const LOADERS = {
  "sparse-sqp": async () => (await import("sparse-sqp")).solve,
  async "nlopt-js"() {
    const nlopt = await loadNlopt();
    return (problem) => slsqp(nlopt, problem)();
  },
};

const problem = hs71();
const begun = performance.now();
const solve = await LOADERS[process.argv[2]]();
const loaded = performance.now();
const { x } = solve(problem);
const solved = performance.now();

const { objective, violation } = measure(problem, x);
const isRight = violation <= 1e-5 && Math.abs(objective / problem.optimum - 1) <= 1e-4;
console.log(JSON.stringify({ loading: loaded - begun, solving: solved - loaded, isRight }));
