import type { Point } from "../../core/point.js";
import type { HessianModel } from "../../hessian/model.js";

/** What a second look tries to lower: the objective, or the sum of the rows' violations. */
export interface Goal {
  readonly kind: "objective" | "violation";
  /** A model that may have the true Hessian. */
  readonly hessian?: HessianModel;
  /** The rows' multipliers for it. */
  readonly pi: Float64Array;
  /** The size from which its gradient counts as large. */
  readonly unit: number;
  /** A gain that does not keep a point from being optimal. */
  readonly negligibleGain: number;
  /** The least gain that makes a point better, once a curvature this large has been seen. */
  leastGain(curvature: number): number;
}

/** What a second look found. */
export interface Finding {
  readonly better: Point | undefined;
  /** Otherwise, the gain that seems to be left. */
  readonly gainLeft: number;
  /** A variable that no longer has any effect, or −1. */
  readonly plateau: number;
}
