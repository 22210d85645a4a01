import type { Arena } from "../linalg/arena.js";
import { fill } from "../linalg/vector.js";
import type { Hessian, SparseForm } from "./hessian.js";

const NO_PAIRS = /* @__PURE__ */ new Int32Array(0);
const NO_VALUES = /* @__PURE__ */ new Float64Array(0);

/** A multiple of I. */
export class ScaledIdentity implements Hessian {
  readonly noise: number;
  readonly isConvex = true;
  readonly sparseForm: SparseForm;

  constructor(
    readonly size: number,
    arena: Arena,
    private readonly multiple = 1,
  ) {
    const diagonal = arena.floats(size);
    fill(size, multiple, diagonal);
    this.noise = 1e-15 * multiple;
    this.sparseForm = {
      diagonal,
      rows: NO_PAIRS,
      cols: NO_PAIRS,
      values: NO_VALUES,
      lowRank: undefined,
      rowCurvature: undefined,
    };
  }

  multiply(v: Float64Array, product: Float64Array): void {
    for (let j = 0; j < this.size; j++) product[j] = this.multiple * v[j];
  }
}
