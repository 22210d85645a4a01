import type { Request } from "../core/events.js";
import type { StandardForm } from "../core/standard-form.js";
import { fill } from "../linalg/vector.js";

/** Readies a request for the point x of the standard form. */
export function prepare(
  form: StandardForm,
  x: Float64Array,
  request: Request,
  needF: boolean,
  needG: boolean,
): void {
  form.toUser(x, request.x);
  fill(request.f.length, 0, request.f);
  fill(request.G.length, NaN, request.G);
  request.needF = needF;
  request.needG = needG;
  request.rejected = false;
}

/** Whether the answer holds a number for each nonlinear row. */
export function isDefined(form: StandardForm, { f, rejected }: Request): boolean {
  const { n, nonlinearRows, userIndex } = form;
  for (let j = n; j < n + nonlinearRows; j++) if (!Number.isFinite(f[userIndex[j]])) return false;
  return !rejected && (!form.nonlinearObjective || Number.isFinite(f[form.objective]));
}
