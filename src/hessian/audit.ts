import type { Work } from "../core/events.js";
import type { HessianNote } from "../core/notes.js";
import { placeAlong, stayNearLinearRows } from "../core/placement.js";
import { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { Arena } from "../linalg/arena.js";
import { Random } from "../linalg/random.js";
import { clamp, fill, isEqual, maxNorm } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { gradientChange } from "./lagrangian.js";
import type { SparseHessian } from "./sparse.js";
import { AGREEMENT, OVERALL, RETRIALS, ROUGHLY } from "./tuning.js";

/** The relative length of a test step, for gradients that are given and for estimated ones. */
const LENGTH = { given: 1e-7, estimated: 1e-4 };

/** Compares a Hessian with the changes in G, since `evaluate` may have been changed and H left as it was. */
export class HessianAudit {
  private readonly s: Float64Array;
  private readonly y: Float64Array;
  private readonly Hs: Float64Array;
  private readonly terms: Float64Array;
  private trial: Point | undefined = undefined;

  constructor(
    private readonly form: StandardForm,
    private readonly matrix: SparseHessian,
    private readonly evaluator: Evaluator,
    private readonly options: OptionValues,
    private readonly arena: Arena,
  ) {
    this.s = arena.floats(form.n);
    this.y = arena.floats(matrix.size);
    this.Hs = arena.floats(matrix.size);
    this.terms = arena.floats(matrix.size);
  }

  /** At no cost in evaluations: whether the Hessian at `from`, for π, predicted the step that was taken. */
  predicted(from: Point, to: Point, pi: Float64Array): boolean {
    const { y, Hs } = this;
    this.compare(from, to, pi);
    let error = 0;
    for (let j = 0; j < y.length; j++) error = Math.max(error, Math.abs(y[j] - Hs[j]));
    return error <= ROUGHLY * maxNorm(y.length, y);
  }

  /**
   * Tests the Hessian along one irregular direction, or along each variable. Returns an entry that
   * is wrong.
   */
  *test(point: Point, pi: Float64Array, isThorough: boolean): Work<HessianNote | undefined> {
    const { size } = this.matrix;
    if (isThorough) {
      for (let j = 0; j < size; j++) {
        const i = yield* this.wrongRow(point, pi, j);
        if (i >= 0) return this.describe(i, j);
      }
      return undefined;
    }
    const j = yield* this.wrongRow(point, pi, -1);
    if (j < 0) return undefined;
    // By symmetry, the column of that row holds the wrong entry.
    const i = yield* this.wrongRow(point, pi, j);
    return i >= 0 ? this.describe(i, j) : undefined;
  }

  /** Moves variable `column`, or all if that is −1. Returns a row that every step shows wrong, or −1. */
  private *wrongRow(point: Point, pi: Float64Array, column: number): Work<number> {
    const trial = (this.trial ??= new Point(this.form, this.arena));
    const length = LENGTH[this.evaluator.estimates ? "estimated" : "given"];
    let row = -1;
    for (const multiple of [1, ...RETRIALS]) {
      if (
        !this.place(point, trial, column, multiple * length) ||
        !(yield* this.evaluator.evaluate(trial))
      )
        continue;
      this.compare(point, trial, pi);
      row = this.worstRow(point, pi, Math.abs(multiple) * length);
      if (row < 0) break;
    }
    return row;
  }

  /**
   * A step inside the bounds, and as far as accuracy allows within the linear rows. False if none
   * can move.
   */
  private place({ values }: Point, trial: Point, column: number, length: number): boolean {
    const { form, s } = this;
    const { n, lower, upper } = form;
    const random = new Random(1);
    fill(n, 0, s);
    for (let j = Math.max(column, 0); j < (column < 0 ? this.matrix.size : column + 1); j++) {
      const move = length * random.irregular() * (1 + Math.abs(values[j]));
      // Functions are often singular on a bound, so a variable near one moves by a part of its distance.
      const distance = Math.min(values[j] - lower[j], upper[j] - values[j]);
      const inwards = values[j] === lower[j] ? Math.abs(move) : -Math.abs(move);
      s[j] = distance > 0 ? clamp(move, -1e-3 * distance, 1e-3 * distance) : inwards;
    }
    stayNearLinearRows(form, s, this.options.minorFeasibilityTolerance);
    placeAlong(form, values, s, 1, trial.values);
    return !isEqual(n, values, trial.values);
  }

  private compare(from: Point, to: Point, pi: Float64Array): void {
    const { form, matrix, s, y, Hs } = this;
    for (let j = 0; j < matrix.size; j++) s[j] = to.values[j] - from.values[j];
    gradientChange(form, from, to, 1, pi, y);
    matrix.multiply(s, Hs);
    for (let j = 0; j < matrix.size; j++) if (form.lower[j] === form.upper[j]) Hs[j] = 0;
  }

  private worstRow(
    { gradient, jacobian, objective }: Point,
    pi: Float64Array,
    length: number,
  ): number {
    const { s, y, Hs, terms, evaluator } = this;
    const { diagonal, sparseForm } = this.matrix;
    const { rows, cols, values } = sparseForm;
    for (let j = 0; j < terms.length; j++) terms[j] = Math.abs(diagonal[j] * s[j]);
    for (let e = 0; e < rows.length; e++) {
      terms[rows[e]] += Math.abs(values[e] * s[cols[e]]);
      terms[cols[e]] += Math.abs(values[e] * s[rows[e]]);
    }
    this.matrix.ofSquares?.addTerms(s, terms);
    const ofValues = evaluator.estimates ? Math.abs(objective) : 0;
    const overall = OVERALL * maxNorm(terms.length, terms) + 100 * length * length;
    let worst = -1;
    for (let j = 0, largest = 1; j < terms.length; j++) {
      const size = ofValues + Math.abs(gradient[j]) + jacobian.columnMagnitude(j, pi);
      const excess =
        Math.abs(y[j] - Hs[j]) /
        (AGREEMENT * terms[j] + overall + 100 * evaluator.gradientError * size);
      if (excess > largest) [worst, largest] = [j, excess];
    }
    return worst;
  }

  private describe(i: number, j: number): HessianNote {
    const { userIndex, scales, objectiveScale } = this.form;
    const unit = objectiveScale / (this.s[j] * scales[i] * scales[j]);
    return {
      kind: "hessian",
      row: userIndex[i],
      column: userIndex[j],
      given: this.Hs[i] * unit,
      estimate: this.y[i] * unit,
    };
  }
}
