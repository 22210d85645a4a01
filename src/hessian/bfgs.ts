import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import { copy, dot, REAL_ZERO, scale } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { FullMemoryBfgs } from "./full-memory.js";
import type { Hessian, QuasiNewton } from "./hessian.js";
import { curvatureGuess, gradientChange } from "./lagrangian.js";
import { LimitedMemoryBfgs } from "./limited-memory.js";
import type { HessianModel, HessianUpdate, Learnt, Move } from "./model.js";
import {
  BFGS_LEAST_COSINE,
  DAMPING,
  DEFAULT_PAIRS,
  FULL_MEMORY_LIMIT,
  LARGEST_SHRINK,
  MOST_PAIRS,
  OUTDATED_DIGITS,
} from "./tuning.js";

/** Damped BFGS for the Hessian of the Lagrangian (Nocedal and Wright, procedure 18.2). */
export class Bfgs implements HessianModel {
  readonly isExact = false;
  readonly isNewton = false;
  private readonly s: Float64Array;
  private readonly y: Float64Array;
  private readonly Hs: Float64Array;
  private readonly report: HessianUpdate = { curvature: REAL_ZERO, flags: "" };
  private readonly resetFrequency: number;
  private readonly isFull: boolean;
  private built: QuasiNewton | undefined = undefined;
  /** Whether the matrix comes from an earlier run, and has yet to be seen to suit this one. */
  private isInherited = false;

  constructor(
    private readonly form: StandardForm,
    private readonly objectiveWeight: 0 | 1,
    private readonly options: Pick<OptionValues, "hessian" | "hessianUpdates" | "hessianFrequency">,
    private readonly arena: Arena,
  ) {
    const size = form.nonlinearVariables;
    const { hessian, hessianUpdates, hessianFrequency } = options;
    this.isFull = hessian === "full" || (hessian !== "limited" && size <= FULL_MEMORY_LIMIT);
    this.resetFrequency = Math.min(
      hessianFrequency,
      this.isFull ? (hessianUpdates ?? Infinity) : Infinity,
    );
    this.s = arena.floats(size);
    this.y = arena.floats(size);
    this.Hs = arena.floats(size);
  }

  get matrix(): QuasiNewton {
    const { form, options, arena } = this;
    const size = form.nonlinearVariables;
    return (this.built ??= this.isFull
      ? new FullMemoryBfgs(size, arena)
      : new LimitedMemoryBfgs(
          size,
          Math.min(options.hessianUpdates ?? DEFAULT_PAIRS, MOST_PAIRS),
          arena,
        ));
  }

  start(point: Point, { quasiNewton }: Learnt): void {
    this.isInherited = quasiNewton !== undefined;
    if (quasiNewton) this.built = quasiNewton;
    else this.reset(point);
  }

  learnt(): Learnt {
    return { quasiNewton: this.built };
  }

  definiteMatrix(): Hessian {
    return this.matrix;
  }

  /** Starts over with a multiple of I that makes the first step about as long as x. */
  reset(point: Point): void {
    this.matrix.reset(curvatureGuess(this.form, point));
  }

  /** pᵀHp. It leaves Hp in `Hs`. */
  private along(p: Float64Array): number {
    this.matrix.multiply(p, this.Hs);
    return dot(this.matrix.size, p, this.Hs);
  }

  update({ from, to, p, Hp, length, pi }: Move): Readonly<HessianUpdate> {
    const { matrix: hessian, s, y, Hs, report } = this;
    const { size } = hessian;
    this.difference(from, to, pi);
    const ss = dot(size, s, s);
    const ys = dot(size, y, s);
    const yy = dot(size, y, y);
    const isUsable = ss > 0 && yy < Infinity;
    report.flags = isUsable ? "" : "n";
    if (!isUsable) return report;
    report.curvature = Math.sqrt(yy / ss);
    const isOutdated =
      this.isInherited && Math.abs(Math.log10(ys / this.along(s))) > OUTDATED_DIGITS;
    this.isInherited = false;
    if (isOutdated || hessian.updates >= this.resetFrequency) {
      hessian.reset(this.along(s) / ss);
      report.flags = "R";
    }
    if (hessian.updates === 0 && ys > 0) {
      hessian.reset(report.curvature);
      report.flags += "s";
    }
    // Rounding x spoils a short s, so H s comes from the direction where it can.
    if (Hp) copy(size, Hp, Hs);
    else hessian.multiply(p, Hs);
    scale(size, length, Hs);
    let sHs = dot(size, s, Hs);
    if (hessian.updates === 0 || !(sHs > 0)) sHs = this.along(s);
    if (!(sHs > 0)) {
      this.reset(to);
      report.flags = "R";
      return report;
    }
    // Oren and Luenberger's scaling: BFGS is quick to raise curvature that is too low, and slow to
    // lower what is too high.
    const factor = Math.max(ys / sHs, LARGEST_SHRINK);
    if (ys > 0 && factor < 1 && hessian.shrink(factor)) {
      scale(size, factor, Hs);
      sHs *= factor;
    }
    if (ys < DAMPING * sHs) {
      const theta = ((1 - DAMPING) * sHs) / (sHs - ys);
      for (let j = 0; j < size; j++) y[j] = theta * y[j] + (1 - theta) * Hs[j];
      report.flags += "m";
    }
    hessian.update(s, y);
    return report;
  }

  learnFromLook(from: Point, to: Point, pi: Float64Array): void {
    const { matrix, s, y } = this;
    this.difference(from, to, pi);
    const ys = dot(matrix.size, y, s);
    const yy = dot(matrix.size, y, y);
    if (ys > BFGS_LEAST_COSINE * Math.sqrt(yy * dot(matrix.size, s, s))) matrix.update(s, y);
  }

  /** Sets s to the step, and y to the change in the Lagrangian's gradient. */
  private difference(from: Point, to: Point, pi: Float64Array): void {
    const { s, y } = this;
    for (let j = 0; j < s.length; j++) s[j] = to.values[j] - from.values[j];
    gradientChange(this.form, from, to, this.objectiveWeight, pi, y);
  }
}
