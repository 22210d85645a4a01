import type { StandardForm } from "../core/standard-form.js";
import { dot, REAL_ZERO } from "../linalg/vector.js";
import type { HessianUpdate, Move } from "./model.js";
import { EASING, SHORT_STEP, SPENT } from "./tuning.js";

/** Levenberg and Marquardt's shift, which shortens the steps after one that the search had to cut. */
export class Damping {
  shift = REAL_ZERO;
  private least = REAL_ZERO;
  private readonly report: HessianUpdate = { curvature: REAL_ZERO, flags: "" };

  constructor(private readonly form: StandardForm) {}

  set(shift: number): void {
    this.shift = shift < Infinity ? shift : 0;
    this.least = SPENT * this.shift;
  }

  /** The shift multiplies the diagonal matrix `metric`. */
  follow({ from, p, Hp, length, shift = 0 }: Move, metric: Float64Array): Readonly<HessianUpdate> {
    const { report } = this;
    const size = this.form.nonlinearVariables;
    const squared = dot(size, p, p);
    report.curvature = Hp && squared > 0 ? Math.abs(dot(size, p, Hp)) / squared : 0;
    report.flags = shift > 0 ? "m" : "";
    if (length < SHORT_STEP) {
      const slope = Math.abs(dot(this.form.n, from.gradient, p)) / squared;
      let inMetric = 0;
      for (let j = 0; j < size; j++) inMetric += metric[j] * p[j] * p[j];

      this.set(((squared / inMetric) * Math.max(report.curvature, slope || 0)) / length);
    } else if (length >= 1) {
      this.shift = EASING * this.shift < this.least ? 0 : EASING * this.shift;
    }
    return report;
  }
}
