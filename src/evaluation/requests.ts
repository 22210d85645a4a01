import type { Request } from "../core/events.js";
import type { UndefinedNote } from "../core/notes.js";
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
  return !rejected && undefinedRow(form, f) < 0;
}

/** Says what is wrong with an answer that is undefined, or whose derivatives are. */
export function describeFailure(form: StandardForm, { x, f, G, rejected }: Request): UndefinedNote {
  let row = undefinedRow(form, f);
  if (row < 0 && !rejected) {
    const infinite = G.findIndex((slope) => Math.abs(slope) === Infinity);
    const entry = infinite < 0 ? G.findIndex(Number.isNaN) : infinite;
    row = entry < 0 ? -1 : form.G.rows[entry] - (form.problem.indexBase ?? 0);
  }
  return { kind: "undefined", x: x.slice(), row, value: f[row] };
}

function undefinedRow(form: StandardForm, f: Float64Array): number {
  const { n, nonlinearRows, userIndex, objective } = form;
  for (let j = n; j < n + nonlinearRows; j++)
    if (!Number.isFinite(f[userIndex[j]])) return userIndex[j];
  return form.nonlinearObjective && !Number.isFinite(f[objective]) ? objective : -1;
}
