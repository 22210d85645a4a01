// Fits curves beside ml-levenberg-marquardt, and solves a large sparse fit. Neither side gets derivatives.
import { levenbergMarquardt } from "ml-levenberg-marquardt";
import { leastSquares, solve } from "sparse-sqp";
import { fastest } from "./check.js";
import { CURVES, sample, sparseFit } from "./fit-models.js";

/** The sampled data place their minimum no better than this. */
const MOST_DIGITS = 10;
const ENOUGH_DIGITS = 4;
const PEER_ITERATIONS = [5, 10, 20, 40, 80, 160];
const PEER_DAMPINGS = [1e-2, 1, 1e2, 1e4, 1e6];

/** Those of the worst parameter. */
function digits(x, solution) {
  const error = solution.reduce((most, value, j) => Math.max(most, Math.abs(x[j] / value - 1)), 0);
  return Number(Math.min(Math.max(-Math.log10(error) || 0, 0), MOST_DIGITS).toFixed(1));
}

function runOurs({ curve, x0 }, data) {
  const residuals = (parameters) => {
    const at = curve(Array.from(parameters));
    return data.x.map((t, k) => at(t) - data.y[k]);
  };
  return leastSquares({ residuals, x0, count: data.x.length });
}

function runPeer({ curve, x0 }, data, options) {
  let evaluations = 0;
  const counted = (parameters) => {
    evaluations++;
    return curve(parameters);
  };
  try {
    const { parameterValues } = levenbergMarquardt(data, counted, {
      initialValues: x0,
      ...options,
    });
    return { x: parameterValues, evaluations };
  } catch (error) {
    // It throws this once its Jacobian holds NaN.
    if (error.message !== "Matrix is not symmetric") throw error;
    return { x: x0.map(() => NaN), evaluations };
  }
}

/** The peer stops only at a small sum of squares, so it gets the lowest limit at which some damping makes it right. */
function tune(fit, data) {
  const gradientDifference = fit.x0.map((value) => 1e-7 * value);
  const choices = PEER_ITERATIONS.flatMap((maxIterations) =>
    PEER_DAMPINGS.map((damping) => ({
      maxIterations,
      damping,
      gradientDifference,
      errorTolerance: 0,
    })),
  );
  const isRight = (options) => digits(runPeer(fit, data, options).x, fit.solution) >= ENOUGH_DIGITS;
  return choices.find(isRight) ?? choices.at(-1);
}

function judge({ success, x, counts }, solution) {
  const correct = digits(x, solution);
  if (!success || correct < ENOUGH_DIGITS) process.exitCode = 1;
  return { digits: correct, evaluations: counts.evaluations };
}

// The compiler needs time to reach full speed, on both sides.
for (const fit of Object.values(CURVES).filter(({ points }) => points < 1000)) {
  const data = sample(fit);
  fastest(() => runOurs(fit, data));
  fastest(() => runPeer(fit, data));
}

const curves = {};
for (const [name, fit] of Object.entries(CURVES)) {
  const data = sample(fit);
  const options = tune(fit, data);
  const ours = fastest(() => runOurs(fit, data));
  const peer = fastest(() => runPeer(fit, data, options));
  const peerDigits = digits(peer.x, fit.solution);
  curves[name] = {
    ...judge(ours, fit.solution),
    "its digits by default": digits(runPeer(fit, data).x, fit.solution),
    "its digits, tuned": peerDigits,
    "its evaluations": peer.evaluations,
    "time / its time":
      peerDigits >= ENOUGH_DIGITS ? Number((ours.seconds / peer.seconds).toPrecision(2)) : "",
  };
}
console.log("Fits beside ml-levenberg-marquardt");
console.table(curves);

const [small, large] = [1e4, 1e5].map((n) => {
  const { problem, solution } = sparseFit(n);
  const result = fastest(() => solve(problem), 2000);
  return { ...judge(result, solution), seconds: result.seconds };
});
console.log(
  `Sparse fit of 100,000 unknowns: ${large.digits} digits, ${large.evaluations} evaluations, ` +
    `${(large.seconds / small.seconds).toFixed(1)} times the time of 10,000`,
);
