import type { Arena } from "../linalg/arena.js";
import type { SparseMatrix } from "../linalg/sparse-matrix.js";
import type { Request } from "./events.js";
import type { StandardForm } from "./standard-form.js";

/** A point of the standard form, with the functions and derivatives there. */
export class Point {
  /** The variables, and then the values of the rows. */
  readonly values: Float64Array;
  objective = NaN;
  /** The largest violation of a nonlinear row, in our units or the user's, whichever makes it less. */
  violation = NaN;
  /** (J −I). Its values are the form's slots, so `gradient` follows them. */
  readonly jacobian: SparseMatrix;
  readonly gradient: Float64Array;
  /** For a fit, the part of the gradient that is due to the squares. */
  readonly ofSquares: Float64Array;
  /** Whether `jacobian` belongs to this point. */
  hasDerivatives = false;
  /** What the user was asked here, and answered. */
  readonly request: Request;

  constructor(form: StandardForm, arena: Arena) {
    const { n, m, matrix } = form;
    this.values = arena.floats(n + m);
    this.jacobian = matrix.withValues(arena.floats(matrix.values.length));
    this.gradient = arena.view(this.jacobian.values, matrix.nonzeros, n + m);
    this.ofSquares = arena.floats(form.squares ? n : 0);
    this.request = newRequest(form.problem, arena.floats(form.G.rows.length), arena);
  }

  copyFrom(other: Point): void {
    this.values.set(other.values);
    this.objective = other.objective;
    this.violation = other.violation;
    this.jacobian.values.set(other.jacobian.values);
    this.ofSquares.set(other.ofSquares);
    this.hasDerivatives = other.hasDerivatives;
    for (const part of ["x", "f", "G"] as const) this.request[part].set(other.request[part]);
  }
}

export function newRequest(
  { n, nF }: { n: number; nF: number },
  G: Float64Array,
  arena: Arena,
): Request {
  return {
    x: arena.floats(n),
    f: arena.floats(nF),
    G,
    needF: true,
    needG: false,
    rejected: false,
    hessian: undefined,
  };
}
