import { State } from "../core/method.js";
import { EntryList, type PlainProblem } from "../problem/plain-problem.js";
import type { Start } from "../problem/result.js";
import type { Evaluation } from "../problem/steps.js";
import { type Expansion, Lagrangian, oneTriangle } from "./lagrangian.js";
import { SymmetricSystem } from "./symmetric-system.js";

/** A solution with its multipliers and its basis. */
export type Solved = Required<Pick<Start, "x" | "xState" | "FState" | "FMul">>;

/** The derivatives of the optimal objective and variables by one number. */
export interface Derivatives {
  readonly objective: number;
  readonly x: Float64Array;
}

/** An optimum with its active set held, and the factors of its KKT matrix (Fiacco). */
export class Optimum {
  private readonly problem: PlainProblem;
  private readonly x: Float64Array;
  private readonly lagrangian: Lagrangian;
  private readonly here: Expansion;
  /** The place in the KKT matrix of each free variable and of each active row, or −1. */
  private readonly columns: Int32Array;
  private readonly rows: Int32Array;
  private readonly size: number;
  private readonly system: SymmetricSystem;

  /** @throws Error if the active set leaves a direction along which the objective is flat. */
  constructor(
    given: PlainProblem,
    private readonly solved: Solved,
    call: (problem: PlainProblem, request: Evaluation) => void,
  ) {
    const problem = (this.problem = withOneTriangle(given));
    const { A, pattern, objRow, residualRows = [], integer = [], maximize } = problem;
    this.x = Float64Array.from(solved.x);
    this.lagrangian = new Lagrangian(problem, this.x, solved.FMul, call);
    const { F, G } = (this.here = this.lagrangian.at(this.x));

    // What had no reason to move may be nonbasic between its limits, where nothing holds it.
    const isHeld = (state: State, value: number, limits: number[]): boolean =>
      state !== State.Basic &&
      state !== State.Superbasic &&
      limits.some((limit) => isOn(value, limit));
    const isInteger = new Set(Array.from(integer));
    const isPaired = new Set(Array.from(problem.complementary?.rows ?? []));
    let size = 0;
    const columns = (this.columns = Int32Array.from(solved.xState, (state, j) =>
      isInteger.has(j) || isHeld(state, this.x[j], [problem.xLow[j], problem.xUpp[j]])
        ? -1
        : size++,
    ));
    const free = size;
    const rows = (this.rows = Int32Array.from(solved.FState, (state, i) => {
      const isActive = isPaired.has(i) || solved.FMul[i] !== 0;
      const limits = isActive ? [F[i]] : [problem.FLow[i], problem.FUpp[i]];
      return i !== objRow && isHeld(state, F[i], limits) ? size++ : -1;
    }));

    const matrix = new EntryList();
    const hessian = this.lagrangian.hessian(this.here, (j) => columns[j] >= 0);
    Array.from(hessian.values, (value, e) => {
      const [i, j] = [columns[hessian.rows[e]], columns[hessian.cols[e]]];
      if (i >= 0 && j >= 0) matrix.add(i, j, maximize ? -value : value);
    });
    // A residual's term h · ∇r∇rᵀ comes in as a row with the diagonal −1/h.
    let negative = size - free;
    const residuals = new Int32Array(F.length).fill(-1);
    for (const i of Array.from(residualRows)) {
      const curvature = this.lagrangian.curvatureOf(F[i]);
      if (curvature !== 0) matrix.add((residuals[i] = size), size++, -1 / curvature);
      if (curvature > 0) negative++;
    }
    for (const { rows: own, cols, values } of [A, { ...pattern, values: G }])
      for (let e = 0; e < own.length; e++)
        for (const i of [rows[own[e]], residuals[own[e]]])
          if (i >= 0 && columns[cols[e]] >= 0) matrix.add(i, columns[cols[e]], values[e]);
    if (!matrix.values.every(Number.isFinite))
      throw new Error("The functions have no finite derivatives at the solution, or beside it.");
    this.size = size;
    this.system = new SymmetricSystem(size, matrix);
    const { inertia } = this.system;
    // Integers that are held can leave active rows with nothing to hold.
    const isStrict =
      inertia.negative + inertia.zero === negative && (inertia.zero === 0 || isInteger.size > 0);
    if (!isStrict)
      throw new Error(
        "The solution is degenerate: with its active bounds and rows held, the objective is flat in some direction.",
      );
  }

  /** A relative change in a parameter that suits the accuracy of the derivatives. */
  get step(): number {
    return this.lagrangian.isEstimated ? 1e-3 : 1e-5;
  }

  /** Column j of Z(ZᵀHZ)⁻¹Zᵀ. */
  inverseColumn(j: number): Float64Array {
    const b = new Float64Array(this.size);
    if (this.columns[j] >= 0) b[this.columns[j]] = 1;
    return this.toVariables(this.system.solve(b));
  }

  /** From the data on either side of a parameter's value, which are `width` apart. */
  derivatives(sides: readonly PlainProblem[], width: number): Derivatives {
    const [below, above] = sides.map((data) => this.conditionsFor(withOneTriangle(data)));
    const rate = (part: "residual" | "x"): Float64Array =>
      above[part].map((value, k) => (value - below[part][k]) / width);
    const ofFree = this.toVariables(this.system.solve(rate("residual")));
    return {
      objective: (above.value - below.value) / width,
      x: rate("x").map((ofHeld, j) => ofHeld - ofFree[j] + 0),
    };
  }

  /** The Lagrangian and the residuals of the KKT conditions, with the held variables moved as their bounds are. */
  private conditionsFor(data: PlainProblem): {
    value: number;
    residual: Float64Array;
    x: Float64Array;
  } {
    const { problem, columns, rows, here } = this;
    const shift = (
      value: number,
      multiplier: number,
      k: number,
      low: "xLow" | "FLow",
      upp: "xUpp" | "FUpp",
    ): number => {
      // Of two equal limits, the multiplier's sign tells which one holds.
      const isLower =
        problem[low][k] === problem[upp][k]
          ? (problem.maximize ? -multiplier : multiplier) >= 0
          : value - problem[low][k] <= problem[upp][k] - value;
      const side = isLower ? low : upp;
      return isOn(value, problem[side][k]) ? data[side][k] - problem[side][k] : 0;
    };
    const x = this.x.map((value, j) =>
      columns[j] < 0 ? value + shift(value, here.gradient[j], j, "xLow", "xUpp") : value,
    );
    const { value, gradient, F } = this.lagrangian.at(x, data);
    const residual = new Float64Array(this.size);
    let ofLimits = 0;
    columns.forEach(
      (k, j) => k >= 0 && (residual[k] = problem.maximize ? -gradient[j] : gradient[j]),
    );
    rows.forEach((k, i) => {
      if (k < 0) return;
      const move = shift(here.F[i], this.solved.FMul[i], i, "FLow", "FUpp");
      residual[k] = F[i] - move;
      ofLimits += this.solved.FMul[i] * move;
    });
    return { value: value + ofLimits, residual, x };
  }

  private toVariables(solution: Float64Array): Float64Array {
    return Float64Array.from(this.columns, (k) => (k < 0 ? 0 : solution[k]));
  }
}

function isOn(value: number, limit: number): boolean {
  return Math.abs(value - limit) <= 1e-5 * (1 + Math.abs(value));
}

function withOneTriangle(problem: PlainProblem): PlainProblem {
  return problem.Q ? { ...problem, Q: oneTriangle(problem.Q) } : problem;
}
