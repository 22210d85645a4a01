// nlopt-js's SLSQP on one of our problems. Importing this file loads no solver, so that loading can be timed.
import { createRequire } from "node:module";
import { evaluator } from "./check.js";

export async function loadNlopt() {
  // This build fetches its WebAssembly if it can, which fails in Node.js, so it must not see `fetch`.
  const { fetch } = globalThis;
  globalThis.fetch = undefined;
  const nlopt = createRequire(import.meta.url)("nlopt-js");
  await nlopt.ready;
  globalThis.fetch = fetch;
  return nlopt;
}

/** A function that solves the problem from its start at each call. */
export function slsqp(nlopt, problem) {
  const { n, nF, objRow, FLow, FUpp } = problem;
  const evaluate = evaluator(problem);
  const [at, jacobian] = [new Float64Array(n), new Float64Array(n * nF)];
  const store = (i, j, value) => (jacobian[i * n + j] += value);
  let [F, evaluations] = [undefined, 0];

  /** sign · (row i − bound), for NLopt. All rows share one evaluation of each point. */
  const row = (i, sign, bound) => (x, gradient) => {
    if (!F || at.some((value, j) => value !== x[j])) {
      for (let j = 0; j < n; j++) at[j] = x[j];
      jacobian.fill(0);
      F = evaluate(at, store);
      evaluations++;
    }
    for (let j = 0; gradient && j < n; j++) gradient[j] = sign * jacobian[i * n + j];
    return sign * (F[i] - bound);
  };
  const [lower, upper] = [
    Array.from({ length: n }, (_, j) => problem.xLow?.[j] ?? -Infinity),
    Array.from({ length: n }, (_, j) => problem.xUpp?.[j] ?? Infinity),
  ];
  const x0 = lower.map((low, j) => Math.min(Math.max(problem.x0?.[j] ?? 0, low), upper[j]));

  return () => {
    [F, evaluations] = [undefined, 0];
    const solver = new nlopt.Optimize(nlopt.Algorithm.LD_SLSQP, n);
    solver.setMinObjective(
      row(objRow ?? 0, objRow === undefined ? 0 : problem.maximize ? -1 : 1, 0),
      1e-8,
    );
    solver.setLowerBounds(lower);
    solver.setUpperBounds(upper);
    solver.setMaxeval(10000);
    for (let i = 0; i < nF; i++) {
      const [low, upp] = i === objRow ? [] : [FLow?.[i], FUpp?.[i]];
      if (Number.isFinite(low) && low === upp) solver.addEqualityConstraint(row(i, 1, low), 1e-7);
      if (Number.isFinite(low) && low !== upp)
        solver.addInequalityConstraint(row(i, -1, low), 1e-7);
      if (Number.isFinite(upp) && low !== upp) solver.addInequalityConstraint(row(i, 1, upp), 1e-7);
    }
    try {
      return { x: [...solver.optimize(x0).x], evaluations };
    } catch {
      return { x: [...at], evaluations };
    } finally {
      nlopt.GC.flush();
    }
  };
}
