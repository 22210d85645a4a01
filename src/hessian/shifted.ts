import { REAL_ZERO } from "../linalg/vector.js";
import type { Hessian, SparseForm } from "./hessian.js";
import { SparseHessian } from "./sparse.js";
import { FIRST_SHIFT, GROWTH, LARGEST_SHIFT, RELAXATION } from "./tuning.js";

/**
 * A solver's own H + δM, for a caller's H that need not be definite. The solver raises δ where it
 * meets negative curvature, on the schedule of Wächter and Biegler's inertia correction.
 */
export class ShiftedHessian implements Hessian {
  readonly size: number;
  readonly sparseForm: SparseForm;
  /** It is made so wherever it proves not to be. */
  readonly isConvex = true;
  shift = REAL_ZERO;
  private lastNeeded = REAL_ZERO;

  constructor(readonly base: SparseHessian) {
    this.size = base.size;
    this.sparseForm = { ...base.sparseForm, diagonal: new Float64Array(base.size) };
  }

  get noise(): number {
    return this.base.noise;
  }

  /** It also takes up the present entries of H. */
  setShift(shift: number): void {
    const { diagonal, metric } = this.base;
    const { diagonal: shifted } = this.sparseForm;
    this.shift = shift;
    for (let j = 0; j < shifted.length; j++) shifted[j] = diagonal[j] + shift * metric[j];
  }

  convexify(): boolean {
    const { scale } = this.base;
    const first =
      this.lastNeeded > 0 ? this.lastNeeded / RELAXATION : FIRST_SHIFT * Math.min(1, scale);
    const shift = Math.max(GROWTH * this.shift, first, 1e-14 * Math.min(1, scale));
    if (!(shift > this.shift && shift < LARGEST_SHIFT * Math.max(1, scale))) return false;
    this.setShift((this.lastNeeded = shift));
    return true;
  }

  multiply(v: Float64Array, product: Float64Array): void {
    this.base.multiply(v, product, this.sparseForm.diagonal);
  }

  termsAlong(v: Float64Array): number {
    return this.base.termsAlong(v, this.sparseForm.diagonal);
  }
}

/** Gives a solver the matrix to work with: a copy that it may shift, unless H is definite. */
export class InertiaCorrection {
  private copy: ShiftedHessian | undefined = undefined;

  of(H: Hessian): Hessian {
    if (!(H instanceof SparseHessian)) return H;
    if (this.copy?.base !== H) this.copy = new ShiftedHessian(H);
    this.copy.setShift(H.damping);
    return this.copy;
  }
}
