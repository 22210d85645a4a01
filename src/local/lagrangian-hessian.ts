import type { Point } from "../evaluation/point.js";
import { FullMemoryBfgs } from "../hessian/full-memory.js";
import type { QuasiNewton } from "../hessian/hessian.js";
import { LimitedMemoryBfgs } from "../hessian/limited-memory.js";
import type { Arena } from "../linalg/arena.js";
import { dot, maxNorm, scale } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import type { StandardForm } from "../problem/standard-form.js";

/** Up to this many nonlinear variables, full memory saves more iterations than it costs. */
const FULL_MEMORY_LIMIT = 100;
/** More pairs save iterations, but each costs time in every product and factorization. */
const DEFAULT_PAIRS = 10;
const MOST_PAIRS = 500;
/** Powell's damping keeps at least this part of the curvature that H had along the step. */
const DAMPING = 0.2;
/** One update may shrink the whole of H by this factor at most. */
const LARGEST_SHRINK = 0.5;

/** Learns the Hessian of the Lagrangian from the steps that are taken. */
export class LagrangianHessian {
  readonly matrix: QuasiNewton;
  /** The log's letters for the last change. */
  flags = "";
  /** The curvature that was measured along the last step. */
  lastCurvature = 0.0;
  private readonly s: Float64Array;
  private readonly y: Float64Array;
  private readonly Hs: Float64Array;
  private readonly resetFrequency: number;

  constructor(
    private readonly form: StandardForm,
    private readonly objectiveWeight: 0 | 1,
    options: Pick<OptionValues, "hessianMemory" | "hessianUpdates" | "hessianFrequency">,
    arena: Arena,
  ) {
    const size = form.nonlinearVariables;
    const { hessianMemory, hessianUpdates, hessianFrequency } = options;
    const full = hessianMemory ? hessianMemory === "full" : size <= FULL_MEMORY_LIMIT;
    this.matrix = full
      ? new FullMemoryBfgs(size, arena)
      : new LimitedMemoryBfgs(size, Math.min(hessianUpdates ?? DEFAULT_PAIRS, MOST_PAIRS), arena);
    this.resetFrequency = Math.min(
      hessianFrequency,
      full ? (hessianUpdates ?? Infinity) : Infinity,
    );
    this.s = arena.floats(size);
    this.y = arena.floats(size);
    this.Hs = arena.floats(size);
  }

  /** Starts over with a multiple of I that makes the first step about as long as x. */
  reset(point: Point): void {
    const gradient = maxNorm(this.form.n, point.gradient);
    const length = 1 + maxNorm(this.matrix.size, point.values);
    this.matrix.reset(gradient > 0 ? gradient / length : 1);
    this.flags = "R";
  }

  /** pᵀHp. */
  along(p: Float64Array): number {
    this.matrix.multiply(p, this.Hs);
    return dot(this.matrix.size, p, this.Hs);
  }

  /** The BFGS update, with the same π at both ends, for `step` times the last p of `along`. */
  update(from: Point, to: Point, step: number, pi: Float64Array): void {
    const { matrix: hessian, s, y, Hs } = this;
    const { size } = hessian;
    this.difference(from, to, pi);
    const ss = dot(size, s, s);
    const ys = dot(size, y, s);
    const yy = dot(size, y, y);
    const isUsable = ss > 0 && yy < Infinity;
    this.flags = isUsable ? "" : "n";
    if (!isUsable) return;
    this.lastCurvature = Math.sqrt(yy / ss);
    if (hessian.updates >= this.resetFrequency) {
      hessian.reset(this.along(s) / ss);
      this.flags = "R";
    }
    if (hessian.updates === 0 && ys > 0) {
      hessian.reset(this.lastCurvature);
      this.flags += "s";
    }
    scale(size, step, Hs);
    let sHs = dot(size, s, Hs);
    if (hessian.updates === 0 || !(sHs > 0)) sHs = this.along(s);
    if (!(sHs > 0)) return this.reset(to);
    // BFGS is quick to raise curvature that is too low, and slow to lower what is too high.
    const factor = Math.max(ys / sHs, LARGEST_SHRINK);
    if (ys > 0 && factor < 1 && hessian.shrink(factor)) {
      scale(size, factor, Hs);
      sHs *= factor;
    }
    if (ys < DAMPING * sHs) {
      const theta = ((1 - DAMPING) * sHs) / (sHs - ys);
      for (let j = 0; j < size; j++) y[j] = theta * y[j] + (1 - theta) * Hs[j];
      this.flags += "m";
    }
    hessian.update(s, y);
  }

  /** Sets s to the step, and y to the change in the Lagrangian's gradient. */
  private difference(from: Point, to: Point, pi: Float64Array): void {
    const { s, y } = this;
    const { lower, upper } = this.form;
    for (let j = 0; j < s.length; j++) {
      const inObjective = this.objectiveWeight * (to.gradient[j] - from.gradient[j]);
      const change = inObjective - to.jacobian.changeDot(from.jacobian, j, pi);
      s[j] = to.values[j] - from.values[j];
      y[j] = lower[j] === upper[j] ? 0 : change;
    }
  }
}
