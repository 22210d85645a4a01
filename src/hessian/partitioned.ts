import type { Work } from "../core/events.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import { dot } from "../linalg/vector.js";
import { updateDense, updateDiagonal } from "./element-updates.js";
import type { Elements } from "./elements.js";
import type { NewtonModel } from "./fallback.js";
import { curvatureGuess, effectiveMultipliers, gradientChange } from "./lagrangian.js";
import type { HessianContext, Learnt, Move } from "./model.js";
import { rowCurvatureOf } from "./row-curvature.js";
import { SparseHessian } from "./sparse.js";
import { ABOVE_NOISE, FAILED_STEP, MATTERS, MAX_FAILURES, MAX_MISFITS, STILL } from "./tuning.js";

/**
 * Griewank and Toint's partitioned quasi-Newton method. Each row learns its own small Hessian from the change
 * in its own gradient, and they are added up with the multipliers. It is given up if the curvature
 * is mostly in long rows that no diagonal describes, or if the steps fail.
 */
export class PartitionedHessian implements NewtonModel {
  readonly isExact = false;
  readonly matrix: SparseHessian;
  private readonly form: StandardForm;
  private readonly targets: Int32Array;
  /** The elements' Hessians, one after another. */
  private readonly B: Float64Array;
  /** For a long element that its secants do not describe, one curvature for all its variables; else NaN. */
  private readonly uniform: Float64Array;
  private readonly s: Float64Array;
  private readonly y: Float64Array;
  private updates = 0;
  private misfits = 0;
  private failures = 0;

  constructor(
    private readonly elements: Elements,
    private readonly context: HessianContext,
  ) {
    const { form, arena } = context;
    this.form = form;
    const size = form.nonlinearVariables;
    const { rows, cols, targets } = elements.pattern(size);
    this.matrix = new SparseHessian(size, rows, cols, arena, rowCurvatureOf(form, arena));
    this.targets = targets;
    this.B = arena.floats(targets.length);
    this.uniform = arena.floats(elements.count).fill(NaN);
    this.s = arena.floats(size);
    this.y = arena.floats(size);
  }

  start(point: Point, { elements }: Learnt): void {
    const objective = this.elements.count - 1;
    if (elements) {
      this.B.set(elements.B);
      this.uniform.set(elements.uniform);
      this.updates = 1;
    } else if (!this.elements.isShort(objective)) {
      this.uniform[objective] = curvatureGuess(this.form, point);
    }
  }

  learnt(): Learnt {
    return this.updates > 0 ? { elements: { B: this.B, uniform: this.uniform } } : {};
  }

  /** What the rows have learnt stays true, so it is the way of using it that must change. */
  fail(): number {
    return this.updates > 0 ? Infinity : 0;
  }

  // eslint-disable-next-line require-yield -- Other models ask the user here.
  *moveTo(point: Point, pi: Float64Array, damping: number, sigma: 0 | 1): Work<number> {
    const { elements, targets, B, uniform, matrix: sum } = this;
    const effective = sigma ? effectiveMultipliers(this.form, point, pi) : pi;
    const diagonal = sum.diagonal.fill(0);
    const values = sum.sparseForm.values.fill(0);
    for (let i = 0, k = 0; i < elements.count; i++) {
      const weight = i < elements.count - 1 ? -effective[i] : sigma;
      const isUniform = !Number.isNaN(uniform[i]);
      for (const end = k + elements.storage(i); k < end; k++) {
        const entry = weight * (isUniform ? uniform[i] : B[k]);
        if (targets[k] < 0) diagonal[~targets[k]] += entry;
        else values[targets[k]] += entry;
      }
    }
    sum.ofSquares?.load(point);
    if (!sigma) sum.ofSquares?.h.fill(0);
    sum.shiftRelativeTo(point.values);
    sum.renew(curvatureGuess(this.form, point), damping);
    return 0;
  }

  learn({ from, to, pi, length }: Move): number {
    this.learnFromLook(from, to, pi);
    this.failures = Math.max(0, this.failures + (length < FAILED_STEP ? 1 : -1));
    return this.failures >= MAX_FAILURES || this.misfits >= MAX_MISFITS ? Infinity : 0;
  }

  private weightOf(i: number, pi: Float64Array): number {
    return i < this.form.nonlinearRows ? -pi[i] : 1;
  }

  learnFromLook(from: Point, to: Point, pi: Float64Array): void {
    const { elements, B, s, y, uniform } = this;
    const { start, variables, slots } = elements;
    const [before, after] = [from.jacobian.values, to.jacobian.values];
    const error = ABOVE_NOISE * this.context.evaluator.gradientError;
    const effective = effectiveMultipliers(this.form, to, pi);
    let misfit = 0;
    for (let i = 0, at = 0; i < elements.count; at += elements.storage(i++)) {
      const size = elements.length(i);
      const hasSquares = i === elements.count - 1 && this.form.squares !== undefined;
      let move = 0;
      let steepest = 0;
      for (let a = 0, e = start[i]; a < size; a++, e++) {
        const x = to.values[variables[e]];
        s[a] = x - from.values[variables[e]];
        y[a] = after[slots[e]] - before[slots[e]];
        if (hasSquares) y[a] -= to.ofSquares[variables[e]] - from.ofSquares[variables[e]];
        move = Math.max(move, Math.abs(s[a]) / (1 + Math.abs(x)));
        steepest = Math.max(steepest, Math.abs(after[slots[e]]));
      }
      if (move <= STILL) continue;
      if (elements.isShort(i)) {
        updateDense(size, s, y, error * steepest, B, at);
      } else if (updateDiagonal(size, s, y, error * steepest, B, at)) {
        uniform[i] = NaN;
      } else {
        const length = Math.sqrt(dot(size, y, y));
        uniform[i] = (Math.sign(dot(size, y, s)) * length) / Math.sqrt(dot(size, s, s));
        misfit += Math.abs(this.weightOf(i, effective)) * length;
      }
    }
    this.updates++;
    if (misfit > 0) gradientChange(this.form, from, to, 1, pi, y);
    const matters =
      this.updates > 1 && misfit > 0 && misfit > MATTERS * Math.sqrt(dot(y.length, y, y));
    this.misfits = Math.max(0, this.misfits + (matters ? 1 : -1));
  }
}
