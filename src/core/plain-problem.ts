import type { PlainProblem } from "../problem/plain-problem.js";
import { NO_ENTRIES, type Pattern } from "../problem/problem.js";
import type { StandardForm } from "./standard-form.js";

/** The problem that a form stands for, with its rows and variables in the user's order and units. */
export function plainProblem(form: StandardForm): PlainProblem {
  const { n, m, userIndex, scales, lower, upper, objective, problem } = form;
  const { nF, A = NO_ENTRIES, Q, G, complementary, indexBase = 0 } = problem;
  const shifted = <List extends ArrayLike<number> | undefined>(list: List): List | Int32Array =>
    list && indexBase ? Int32Array.from(list, (k) => k - 1) : list;
  const fromZero = (of: Pattern): Pattern =>
    indexBase ? { rows: shifted(of.rows), cols: shifted(of.cols) } : of;
  const [low, upp] = [
    new Float64Array(n + nF).fill(-Infinity),
    new Float64Array(n + nF).fill(Infinity),
  ];
  for (let j = 0; j < n + m; j++) {
    const k = j < n ? userIndex[j] : n + userIndex[j];
    low[k] = lower[j] * scales[j];
    upp[k] = upper[j] * scales[j];
  }
  const pattern = fromZero(form.G);
  return {
    n,
    nF,
    objRow: objective < 0 ? undefined : objective,
    objAdd: form.hasObjective ? (problem.objAdd ?? 0) : 0,
    maximize: form.objectiveScale < 0,
    A: { ...fromZero(A), values: A.values },
    Q: Q && objective >= 0 ? { ...fromZero(Q), values: Q.values } : undefined,
    G: typeof G === "object" || G === "dense" ? pattern : G,
    pattern,
    H: form.H && fromZero(form.H),
    residualRows: form.squares && shifted(problem.residualRows),
    loss: form.squares && problem.loss,
    xLow: low.subarray(0, n),
    xUpp: upp.subarray(0, n),
    FLow: low.subarray(n),
    FUpp: upp.subarray(n),
    x0: problem.x0,
    evaluate: problem.evaluate,
    parameters: problem.parameters,
    complementary: complementary && fromZero(complementary),
    integer: shifted(problem.integer),
  };
}
