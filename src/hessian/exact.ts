import { type Batch, hasAnswer, NO_REQUESTS } from "../core/events.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { Arena } from "../linalg/arena.js";
import { bucket } from "../linalg/buckets.js";
import { fill } from "../linalg/vector.js";
import type { Pattern } from "../problem/problem.js";
import { curvatureGuess, effectiveMultipliers } from "./lagrangian.js";
import { rowCurvatureOf } from "./row-curvature.js";
import { SparseHessian } from "./sparse.js";

const NOWHERE = 2 ** 30 - 1;

/** The Hessian of the Lagrangian in the standard form, from the user's answers and Q. */
export class ExactHessian {
  readonly matrix: SparseHessian;
  /** Whether the last answer was finite. Entries that were not are zero in `matrix`. */
  isFinite = true;
  private hasObjective = true;
  /** Where each of the user's entries goes: off the diagonal, or at ~j on it; or `NOWHERE`. */
  private readonly slots: Int32Array;
  private readonly weights: Float64Array;
  private readonly values: Float64Array;
  /** Where the entries of Q begin among those off the diagonal. */
  private readonly firstOfQ: number;

  constructor(
    private readonly form: StandardForm,
    H: Pattern,
    private readonly evaluator: Evaluator,
    arena: Arena,
  ) {
    const { nonlinearVariables: size, columnOf, problem } = form;
    const base = problem.indexBase ?? 0;
    const count = H.rows.length;
    const slots = (this.slots = arena.ints(count));
    const columns = arena.ints(count);
    for (let e = 0; e < count; e++) {
      const i = columnOf[H.rows[e] - base];
      const j = columnOf[H.cols[e] - base];
      // A variable with no entry in G has no second derivatives either.
      columns[e] = Math.max(i, j) < size ? Math.min(i, j) : -1;
      slots[e] = Math.max(i, j) < size ? Math.max(i, j) : NOWHERE;
    }
    const { start, items } = bucket(columns, size, arena);
    const rows = arena.ints(count + (form.Q?.nonzeros ?? 0));
    const cols = arena.ints(rows.length);
    let pairs = 0;
    const add = (i: number, j: number): number => {
      rows[pairs] = i;
      cols[pairs] = j;
      return pairs++;
    };
    const seenIn = arena.ints(size);
    for (let j = 0; j < size; j++) {
      for (let k = start[j]; k < start[j + 1]; k++) {
        const i = slots[items[k]];
        slots[items[k]] = seenIn[i] === j + 1 ? NOWHERE : i === j ? ~j : add(i, j);
        seenIn[i] = j + 1;
      }
    }
    this.firstOfQ = pairs;
    this.forEachOfQ((i, j) => void (i !== j && add(i, j)));
    this.matrix = new SparseHessian(
      size,
      rows.subarray(0, pairs),
      cols.subarray(0, pairs),
      arena,
      rowCurvatureOf(form, arena),
    );
    this.weights = arena.floats(problem.nF);
    this.values = arena.floats(count);
  }

  /** The event that asks for that of σf₀ − πᵀf. Call `receive` after yielding it. */
  ask(point: Point, pi: Float64Array, sigma: 0 | 1): Batch {
    this.hasObjective = sigma === 1;
    const { form, weights, values } = this;
    const { n, nonlinearRows, userIndex, scales, objective } = form;
    fill(weights.length, 0, weights);
    if (form.nonlinearObjective) weights[objective] = sigma / form.objectiveScale;
    const effective = sigma ? effectiveMultipliers(form, point, pi) : pi;
    for (let i = 0; i < nonlinearRows; i++)
      weights[userIndex[n + i]] = 0 - effective[i] / scales[n + i];
    return values.length > 0 ? this.evaluator.askHessian(point, weights, values) : NO_REQUESTS;
  }

  /** False if the user answered no entry at all. */
  receive(point: Point, damping: number): boolean {
    const { form, values, slots } = this;
    const { scales } = form;
    const { diagonal, sparseForm } = this.matrix;
    const { rows, cols, values: entries } = sparseForm;
    this.isFinite = true;
    fill(diagonal.length, 0, diagonal);
    for (let e = 0; e < slots.length; e++) {
      const slot = slots[e];
      if (slot === NOWHERE) continue;
      let value = values[e];
      if (!Number.isFinite(value)) {
        this.isFinite = false;
        value = 0;
      }
      if (slot < 0) diagonal[~slot] = value * scales[~slot] * scales[~slot];
      else entries[slot] = value * scales[rows[slot]] * scales[cols[slot]];
    }
    if (form.Q) this.addQ();
    this.matrix.ofSquares?.load(point);
    if (!this.hasObjective) this.matrix.ofSquares?.h.fill(0);
    this.matrix.shiftRelativeTo(point.values);
    this.matrix.renew(curvatureGuess(form, point), damping);
    return values.length === 0 || hasAnswer(values);
  }

  private addQ(): void {
    const { diagonal, sparseForm } = this.matrix;
    let next = this.firstOfQ;
    this.forEachOfQ((i, j, value) => {
      const entry = this.hasObjective ? value : 0;
      if (i === j) diagonal[j] += entry;
      else sparseForm.values[next++] = entry;
    });
  }

  /** The lower triangle. */
  private forEachOfQ(visit: (i: number, j: number, value: number) => void): void {
    const { Q, objective } = this.form;
    for (let j = 0; Q && objective >= 0 && j < Q.cols; j++) {
      for (let k = Q.start[j]; k < Q.start[j + 1]; k++)
        if (Q.index[k] >= j) visit(Q.index[k], j, Q.values[k]);
    }
  }
}
