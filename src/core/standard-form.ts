import { Arena } from "../linalg/arena.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import { fill, maxNorm } from "../linalg/vector.js";
import { InputError } from "../problem/input-error.js";
import { objectiveRow } from "../problem/objective-row.js";
import { type Coordinates, NO_ENTRIES, type Pattern, type Problem } from "../problem/problem.js";
import { Layout } from "./layout.js";
import { symmetricMatrix } from "./quadratic.js";
import { Repeats } from "./repeats.js";
import { Squares } from "./squares.js";

/** The options that decide what a problem means. */
export interface Reading {
  readonly sense: "minimize" | "maximize" | "feasible" | undefined;
  readonly infiniteBound: number;
}

/**
 * The problem as the methods see it, reordered and scaled:
 *
 *     minimize f₀(x) + cᵀx + ½ xᵀQx + Σ ρ(sᵢ²)  subject to  f(x) + Ax − s = 0,  lower ≤ (x, s) ≤ upper.
 *
 * Scales are powers of two, so going to and from the user's units loses nothing.
 */
export class StandardForm extends Layout {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The user's value of each variable and row is this times ours. */
  readonly scales: Float64Array;
  /** The same for the objective. It is negative when maximizing. */
  objectiveScale: number;
  /** c. It follows the values of (A −I) in `matrix`, as the slots are laid out. */
  readonly cost: Float64Array;
  /** With no objective, Q is only there to report the value of the row that it belongs to. */
  readonly Q: SparseMatrix | undefined;
  /** The rest of the objective, for a fit. */
  readonly squares: Squares | undefined;
  /** What each entry of the user's G is multiplied by on its way to its slot. */
  readonly derivativeScales: Float64Array;
  readonly warnings: string[] = [];
  /** The pattern of the user's Hessian, if it is to be used. */
  H: Pattern | undefined = undefined;
  /** What the values of Q were last taken from. */
  sourceOfQ: Problem["Q"];
  private readonly infiniteBound: number;

  constructor(
    public problem: Problem,
    readonly G: Pattern,
    { sense, infiniteBound }: Reading,
    arena: Arena,
  ) {
    const residualRows = sense === "feasible" ? undefined : problem.residualRows;
    super(problem, G, sense === "feasible" ? -1 : objectiveRow(problem), residualRows, arena);
    const { n, m, matrix } = this;
    const maximize = sense === undefined ? problem.maximize : sense === "maximize";
    if (maximize && residualRows) throw new InputError("A sum of squares can only be minimized.");
    this.infiniteBound = infiniteBound;
    this.objectiveScale = maximize && this.objective >= 0 ? -1 : 1;
    this.lower = arena.floats(n + m);
    this.upper = arena.floats(n + m);
    this.scales = arena.floats(n + m);
    this.derivativeScales = arena.floats(G.rows.length);
    this.cost = arena.view(matrix.values, matrix.nonzeros, n + m);
    this.Q =
      problem.Q && symmetricMatrix(problem.Q, problem.indexBase ?? 0, this, this.warnings, arena);
    const placeOf = (i: number): number => this.rowOf[i - (problem.indexBase ?? 0)];
    this.squares =
      residualRows &&
      new Squares(Int32Array.from(residualRows, placeOf), problem.loss, n, this.scales);
    fill(n + m, 1, this.scales);
    this.scaleQ(this.scales, this.objectiveScale);
    this.sourceOfQ = problem.Q;
    this.load(problem);
  }

  get hasObjective(): boolean {
    return this.objective >= 0 || this.squares !== undefined;
  }

  /** Whether the objective is nothing else. It then has no constant, so its own size is its scale. */
  get isSumOfSquares(): boolean {
    return this.objective < 0 && this.squares !== undefined;
  }

  get hasConstantObjective(): boolean {
    const { n, cost, nonlinearObjective, Q, squares } = this;
    return !this.hasObjective || (!nonlinearObjective && !Q && !squares && maxNorm(n, cost) === 0);
  }

  get hasNonlinearConstraints(): boolean {
    const { n, nonlinearRows, lower, upper } = this;
    for (let j = n; j < n + nonlinearRows; j++)
      if (lower[j] > -Infinity || upper[j] < Infinity) return true;
    return false;
  }

  /** Whether it is a linear or quadratic program. */
  get isProgram(): boolean {
    return this.G.rows.length === 0 && !this.squares;
  }

  /** Takes the bounds and the values of A and Q from a problem of the same structure. */
  load(problem: Problem): void {
    this.problem = problem;
    this.checkRepeats();
    if (problem.Q && problem.Q !== this.sourceOfQ) this.loadQ(problem.Q);
    this.loadBounds();
    this.loadMatrix();
  }

  /** Multiplies the scales of the variables and rows by `factors`, and that of the objective. */
  rescale(factors: Float64Array, objectiveFactor: number): void {
    for (let j = 0; j < this.n + this.m; j++) this.scales[j] *= factors[j];
    this.objectiveScale *= objectiveFactor;
    this.scaleQ(factors, objectiveFactor);
    this.loadBounds();
    this.loadMatrix();
  }

  /** Goes back to the user's units. */
  unscale(): void {
    if (Math.abs(this.objectiveScale) === 1 && this.scales.every((scale) => scale === 1)) return;
    this.rescale(
      this.scales.map((scale) => 1 / scale),
      1 / Math.abs(this.objectiveScale),
    );
  }

  /** Writes the variables in the user's order and units. */
  toUser(x: Float64Array, user: Float64Array | number[]): void {
    const { n, columnOf, scales } = this;
    for (let j = 0; j < n; j++) user[j] = x[columnOf[j]] * scales[columnOf[j]];
  }

  userObjective(objective: number): number {
    return this.hasObjective ? objective * this.objectiveScale + (this.problem.objAdd ?? 0) : 0;
  }

  /** ½ xᵀQx. */
  quadraticTerm(x: Float64Array): number {
    const { Q } = this;
    let sum = 0;
    for (let j = 0; Q && j < Q.cols; j++) if (x[j] !== 0) sum += 0.5 * x[j] * Q.columnDot(j, x);
    return sum;
  }

  /** Sets the rows' part of `values` to Ax. */
  applyLinearPart(values: Float64Array): void {
    const { n, m } = this;
    const { start, index, values: A } = this.matrix;
    for (let j = n; j < n + m; j++) values[j] = 0;
    for (let j = 0; j < n; j++) {
      const x = values[j];
      for (let k = start[j], end = start[j + 1]; x !== 0 && k < end; k++)
        values[n + index[k]] += A[k] * x;
    }
  }

  /** The scale of row i, where row m is the objective. */
  rowScale(i: number): number {
    return i === this.m ? this.objectiveScale : this.scales[this.n + i];
  }

  private loadBounds(): void {
    const { n, m, userIndex, scales, lower, upper, infiniteBound, problem } = this;
    const free = objectiveRow(problem);
    for (let j = 0; j < n + m; j++) {
      const k = userIndex[j];
      const ignored = j >= n && k === free;
      const low = (j < n ? problem.xLow : problem.FLow)?.[k] ?? -Infinity;
      const upp = (j < n ? problem.xUpp : problem.FUpp)?.[k] ?? Infinity;
      lower[j] = ignored || low <= -infiniteBound ? -Infinity : low / scales[j];
      upper[j] = ignored || upp >= infiniteBound ? Infinity : upp / scales[j];
    }
    const { rows = [] } = problem.complementary ?? {};
    for (let k = 0; k < rows.length; k++) {
      const j = n + this.rowOf[rows[k] - (problem.indexBase ?? 0)];
      [lower[j], upper[j]] = [-Infinity, Infinity];
    }
  }

  private loadMatrix(): void {
    const { n, m, G, slots, scales, columnOf, rowOf, derivativeScales } = this;
    const { A = NO_ENTRIES, indexBase: base = 0 } = this.problem;
    const { start, values } = this.matrix;
    fill(values.length, 0, values);
    for (let i = 0; i < m; i++) values[start[n + i]] = -1;
    for (let e = 0; e < A.values.length; e++) {
      if (slots[e] < 0) continue;
      const factor = scales[columnOf[A.cols[e] - base]] / this.rowScale(rowOf[A.rows[e] - base]);
      values[slots[e]] = A.values[e] * factor;
    }
    for (let e = 0; e < derivativeScales.length; e++) {
      derivativeScales[e] =
        scales[columnOf[G.cols[e] - base]] / this.rowScale(rowOf[G.rows[e] - base]);
    }
  }

  private loadQ(Q: Coordinates): void {
    this.Q?.values.set(
      symmetricMatrix(Q, this.problem.indexBase ?? 0, this, [], new Arena()).values,
    );
    this.scaleQ(this.scales, this.objectiveScale);
    this.sourceOfQ = Q;
  }

  private scaleQ(factors: Float64Array, objectiveFactor: number): void {
    if (!this.Q) return;
    const { cols, start, index, values } = this.Q;
    for (let j = 0; j < cols; j++) {
      for (let k = start[j]; k < start[j + 1]; k++) {
        values[k] *= (factors[index[k]] * factors[j]) / objectiveFactor;
      }
    }
  }

  private checkRepeats(): void {
    const { slots, G } = this;
    let e = 0;
    while (e < slots.length && slots[e] >= 0) e++;
    if (e === slots.length) return;
    const { A = NO_ENTRIES } = this.problem;
    const inA = A.rows.length;
    const ofA = new Repeats("A", A);
    const ofG = new Repeats("G", { rows: G.rows, cols: G.cols });
    for (; e < slots.length; e++) {
      if (slots[e] >= 0) continue;
      if (e < inA) ofA.note(-1 - slots[e], e);
      else ofG.note(-1 - slots[e] - inA, e - inA);
    }
    ofA.report(this.warnings);
    ofG.report(this.warnings);
  }
}
