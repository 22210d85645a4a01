// The solvers that a JavaScript user would otherwise pick, behind one interface. Each returns the
// time of its solve, its evaluations, and a measure of its answer.
import loadHighs from "highs";
import { Buffer } from "node:buffer";
import { writeMps } from "sparse-sqp";
import { fastest, measure } from "./check.js";
import { loadNlopt, slsqp } from "./slsqp.js";

/** SLSQP is dense, and takes minutes past this many variables and rows. */
const LARGEST_DENSE = 400;

const highs = await loadHighs();
const nlopt = await loadNlopt();

export function runPeer(problem) {
  if (!problem.evaluate) return runHighs(problem);
  return problem.n + problem.nF <= LARGEST_DENSE ? runSlsqp(problem) : undefined;
}

function runHighs(problem) {
  const data = Buffer.from(writeMps(problem));
  return highs.withModel({ format: "mps", data }, (model) => {
    model.options.set({ output_flag: false, time_limit: 30 });
    const { seconds } = fastest(() => {
      model.clearSolver();
      model.run();
    });
    const violation = model.getModelStatus() === 7 ? 0 : Infinity;
    return { name: "highs", seconds, objective: model.getObjectiveValue(), violation };
  });
}

function runSlsqp(problem) {
  const { x, seconds, evaluations } = fastest(slsqp(nlopt, problem));
  return { name: "nlopt-js", seconds, evaluations, ...measure(problem, x) };
}
