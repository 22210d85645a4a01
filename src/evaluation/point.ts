import type { Arena } from "../linalg/arena.js";
import type { Request } from "../problem/events.js";
import type { StandardForm } from "../problem/standard-form.js";

/** A point of the standard form, with the functions and derivatives there. */
export class Point {
  /** The variables, and then the values of the rows. */
  readonly values: Float64Array;
  objective = NaN;
  /** The form's slots: the values of (J −I), and then `gradient`. */
  readonly jacobian: Float64Array;
  readonly gradient: Float64Array;
  /** Whether `jacobian` belongs to this point. */
  hasDerivatives = false;
  /** What the user was asked here, and answered. */
  readonly request: Request;

  constructor(form: StandardForm, arena: Arena) {
    const { n, m, matrix } = form;
    this.values = arena.floats(n + m);
    this.jacobian = arena.floats(matrix.values.length);
    this.gradient = arena.view(this.jacobian, matrix.nonzeros, n + m);
    this.request = newRequest(form.problem, arena.floats(form.G.rows.length), arena);
  }
}

export function newRequest(
  { n, nF }: { n: number; nF: number },
  G: Float64Array,
  arena: Arena,
): Request {
  return { x: arena.floats(n), f: arena.floats(nF), G, needF: true, needG: false, rejected: false };
}
