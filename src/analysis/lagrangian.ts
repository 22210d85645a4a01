import { clamp } from "../linalg/vector.js";
import { LOSSES } from "../problem/loss.js";
import { EntryList, type PlainProblem } from "../problem/plain-problem.js";
import { type Coordinates, NO_ENTRIES } from "../problem/problem.js";
import type { Evaluation } from "../problem/steps.js";
import { CLEAR_OF_ROUNDING, FIRST_STEP, LONGEST_STEP, MOST_DIFFERENCED } from "./tuning.js";

/** The objective less πᵀF at a point, with what it is made of. */
export interface Expansion {
  readonly value: number;
  readonly gradient: Float64Array;
  readonly F: Float64Array;
  /** The derivative of the value by each row. */
  readonly weights: Float64Array;
  /** The Jacobian of f, on the problem's pattern. */
  readonly G: Float64Array;
}

/** A problem's Lagrangian for fixed multipliers, with exact derivatives where it gives them, and else differences. */
export class Lagrangian {
  /** Whether some first derivatives are differences. */
  isEstimated = false;
  private readonly steps = new Map<number, number>();
  /** The entries of the pattern in each column that has any. */
  private readonly entriesOf = new Map<number, number[]>();

  /** `call` puts a request to the problem's functions. */
  constructor(
    private readonly problem: PlainProblem,
    private readonly x: Float64Array,
    private readonly pi: ArrayLike<number>,
    private readonly call: (problem: PlainProblem, request: Evaluation) => void,
  ) {
    Array.from(
      problem.pattern.cols,
      (j, e) => this.entriesOf.get(j)?.push(e) ?? this.entriesOf.set(j, [e]),
    );
  }

  /** For these data, which may have other parameters. */
  at(x: Float64Array, data = this.problem): Expansion {
    const { A, Q = NO_ENTRIES, pattern } = data;
    const { f, G } = this.evaluate(data, x, typeof data.G === "object");
    for (const [j, entries] of this.entriesOf) {
      if (!entries.some((e) => Number.isNaN(G[e]))) continue;
      this.isEstimated = true;
      const slopes = this.quotient(j, x, (point) => this.evaluate(data, point, false).f);
      for (const e of entries) if (Number.isNaN(G[e])) G[e] = slopes[pattern.rows[e]];
    }
    const { value, F, weights } = this.total(data, x, f);
    const gradient = new Float64Array(x.length);
    for (let e = 0; e < G.length; e++)
      if (weights[pattern.rows[e]] !== 0)
        gradient[pattern.cols[e]] += weights[pattern.rows[e]] * G[e];
    for (let e = 0; e < A.rows.length; e++) gradient[A.cols[e]] += weights[A.rows[e]] * A.values[e];
    for (let e = 0; e < Q.rows.length; e++) {
      gradient[Q.rows[e]] += Q.values[e] * x[Q.cols[e]];
      if (Q.rows[e] !== Q.cols[e]) gradient[Q.cols[e]] += Q.values[e] * x[Q.rows[e]];
    }
    return { value, gradient, F, weights, G };
  }

  /** One triangle of the Hessian of Σ weights · f, and of Q, in the free variables. Repeats add. */
  hessian({ weights }: Expansion, isFree: (j: number) => boolean): Coordinates {
    const { problem, x } = this;
    const { H, Q = NO_ENTRIES, pattern } = problem;
    const entries = new EntryList();
    const add = ({ rows, cols, values }: Coordinates): unknown =>
      Array.from(values, (value, e) => entries.add(rows[e], cols[e], value));
    add(Q);
    const values = new Float64Array(H?.rows.length ?? 0).fill(NaN);
    if (H) this.evaluate(problem, x, false, { weights, values });
    if (
      H &&
      values.every((value, e) => Number.isFinite(value) || !isFree(H.rows[e]) || !isFree(H.cols[e]))
    )
      return (add(oneTriangle({ ...H, values })), entries);

    const columns = [...this.entriesOf.keys()].filter(isFree);
    if (columns.length > MOST_DIFFERENCED)
      throw new Error(
        `Without H, the curvature is found by differences in at most ${MOST_DIFFERENCED} variables, but there are ${columns.length}.`,
      );
    const gradientOfF = (point: Float64Array): Float64Array => {
      const gradient = new Float64Array(x.length);
      this.at(point).G.forEach(
        (slope, e) =>
          (gradient[pattern.cols[e]] +=
            weights[pattern.rows[e]] && weights[pattern.rows[e]] * slope),
      );
      return gradient;
    };
    for (const j of columns) {
      const column = this.quotient(j, x, gradientOfF);
      for (const i of columns)
        if (column[i] !== 0) entries.add(i, j, i === j ? column[i] : column[i] / 2);
    }
    return entries;
  }

  /** The second derivative of the objective by each residual. */
  curvatureOf(residual: number): number {
    const { loss } = this.problem;
    return 2 * (loss ? LOSSES[loss.kind].curvature((residual / loss.scale) ** 2) : 1);
  }

  private total(
    data: PlainProblem,
    x: Float64Array,
    F: Float64Array,
  ): Pick<Expansion, "value" | "F" | "weights"> {
    const { A, Q = NO_ENTRIES, objRow, residualRows = [], loss } = data;
    const weights = F.map((_, i) => (i === objRow ? 1 : -this.pi[i]));
    for (let e = 0; e < A.rows.length; e++) F[A.rows[e]] += A.values[e] * x[A.cols[e]];
    let value = weights.reduce(
      (sum, weight, i) => (weight === 0 ? sum : sum + weight * F[i]),
      data.objAdd,
    );
    for (let e = 0; e < Q.rows.length; e++)
      value += (Q.rows[e] === Q.cols[e] ? 0.5 : 1) * Q.values[e] * x[Q.rows[e]] * x[Q.cols[e]];
    const [shape, scale] = [loss && LOSSES[loss.kind], loss?.scale ?? 1];
    for (const i of Array.from(residualRows)) {
      const z = (F[i] / scale) ** 2;
      value += scale * scale * (shape?.value(z) ?? z);
      weights[i] += 2 * (shape?.weight(z) ?? 1) * F[i];
    }
    return { value, F, weights };
  }

  private evaluate(
    data: PlainProblem,
    x: Float64Array,
    needG: boolean,
    hessian?: Evaluation["hessian"],
  ): { f: Float64Array; G: Float64Array } {
    const { nF, pattern, parameters } = data;
    const [all, f, G] = [
      new Float64Array(nF),
      new Float64Array(nF),
      new Float64Array(pattern.rows.length).fill(NaN),
    ];
    let isRejected = false;
    const reject = (): void => void (isRejected = true);
    if (G.length > 0)
      this.call(data, {
        kind: "evaluate",
        x: x.slice(),
        f: all,
        G,
        needF: !hessian,
        needG,
        hessian,
        parameters,
        reject,
        stop: reject,
      });
    for (let e = 0; e < G.length; e++) f[pattern.rows[e]] = isRejected ? NaN : all[pattern.rows[e]];
    return { f, G: needG ? G : G.fill(NaN) };
  }

  /** A central difference in variable j, as far as its bounds leave room for one. */
  private quotient(
    j: number,
    x: Float64Array,
    of: (point: Float64Array) => Float64Array,
  ): Float64Array {
    const [below, above] = this.beside(j, x, this.stepFor(j));
    const width = above[j] - below[j];
    const first = of(below);
    return of(above).map((value, i) => (width > 0 ? (value - first[i]) / width : 0));
  }

  private beside(j: number, x: Float64Array, step: number): Float64Array[] {
    return [-step, step].map((move) =>
      x.slice().fill(clamp(x[j] + move, this.problem.xLow[j], this.problem.xUpp[j]), j, j + 1),
    );
  }

  private stepFor(j: number): number {
    const { x, problem, steps } = this;
    const known = steps.get(j);
    if (known !== undefined) return known;
    const valueAt = (point: Float64Array): number =>
      this.total(problem, point, this.evaluate(problem, point, false).f).value;
    const centre = valueAt(x);
    const longest = LONGEST_STEP * Math.max(1, Math.abs(x[j]));
    let step = FIRST_STEP * (Math.abs(x[j]) > 1e-12 ? Math.abs(x[j]) : 1e-4);
    for (; 10 * step <= longest; step *= 10) {
      const [below, above] = this.beside(j, x, step).map(valueAt);
      if (!(Math.abs(below + above - 2 * centre) < CLEAR_OF_ROUNDING * (Math.abs(centre) + 1e-3)))
        break;
    }
    return (steps.set(j, step), step);
  }
}

/** A symmetric matrix that may be given by both triangles, with each entry once. */
export function oneTriangle({ rows, cols, values }: Coordinates): Coordinates {
  const key = (e: number): number =>
    Math.min(rows[e], cols[e]) * 2 ** 26 + Math.max(rows[e], cols[e]);
  const kept = [...new Map(Array.from(values, (_, e) => [key(e), e])).values()];
  return {
    rows: kept.map((e) => rows[e]),
    cols: kept.map((e) => cols[e]),
    values: kept.map((e) => values[e]),
  };
}
