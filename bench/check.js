// Judges a point from the problem's own data, whichever solver it came from.
import { performance } from "node:perf_hooks";

/** A function that gives F(x) and its dense or sparse derivatives, reusing its arrays. */
export function evaluator(problem) {
  const { n, nF, A, Q, objRow, evaluate } = problem;
  const dense = problem.G === "dense";
  const G = new Float64Array(dense ? n * nF : (problem.G?.rows.length ?? 0));
  const f = new Float64Array(nF);
  const ignore = () => {};
  const request = {
    kind: "evaluate",
    f,
    G,
    needF: true,
    needG: true,
    reject: ignore,
    stop: ignore,
  };

  /** `visit(i, j, value)` is called for each term of the Jacobian. */
  return (x, visit) => {
    f.fill(0);
    request.x = x;
    evaluate?.(request);
    for (let k = 0; visit && k < G.length; k++) {
      if (dense) visit(Math.floor(k / n), k % n, G[k]);
      else visit(problem.G.rows[k], problem.G.cols[k], G[k]);
    }
    for (let k = 0; k < (A?.values.length ?? 0); k++) {
      f[A.rows[k]] += A.values[k] * x[A.cols[k]];
      visit?.(A.rows[k], A.cols[k], A.values[k]);
    }
    for (let k = 0; k < (Q?.values.length ?? 0); k++) {
      const [i, j] = [Q.rows[k], Q.cols[k]];
      f[objRow] += (i === j ? 0.5 : 1) * Q.values[k] * x[i] * x[j];
      visit?.(objRow, i, Q.values[k] * x[j]);
      if (i !== j) visit?.(objRow, j, Q.values[k] * x[i]);
    }
    return f;
  };
}

const largest = (values) => values.reduce((size, value) => Math.max(size, Math.abs(value)), 1);

/** The objective, the relative violation and, given multipliers, the relative first-order error. */
export function measure(problem, x, FMul = []) {
  const { objRow, objAdd = 0, xLow, xUpp, FLow, FUpp, maximize } = problem;
  const d = new Float64Array(problem.n);
  const F = evaluator(problem)(Float64Array.from(x), (i, j, value) => {
    d[j] += i === objRow ? value : -(FMul[i] ?? 0) * value;
  });
  let violation = 0;
  let gap = 0;
  const judge = (value, multiplier, low = -Infinity, upp = Infinity) => {
    const room = multiplier > 0 === !maximize ? value - low : upp - value;
    violation = Math.max(violation, low - value, value - upp);
    gap = Math.max(gap, Math.abs(multiplier) * Math.min(room, 1));
  };
  x.forEach((value, j) => judge(value, d[j], xLow?.[j], xUpp?.[j]));
  F.forEach((value, i) => i !== objRow && judge(value, FMul[i] ?? 0, FLow?.[i], FUpp?.[i]));
  const objective = (F[objRow] ?? 0) + objAdd;
  return { objective, violation: violation / largest(x), gap: gap / largest(FMul) };
}

export function isOptimal(problem, { success, x, FMul }) {
  const { violation, gap } = measure(problem, x, FMul);
  return success && violation <= 1e-6 && gap <= 1e-4;
}

/** The last answer of `run`, and the shortest time of as many runs as fit in `milliseconds`. */
export function fastest(run, milliseconds = 300) {
  let [seconds, answer] = [Infinity, undefined];
  for (const begun = performance.now(); performance.now() - begun < milliseconds;) {
    const start = performance.now();
    answer = run();
    seconds = Math.min(seconds, (performance.now() - start) / 1000);
  }
  return { ...answer, seconds };
}
