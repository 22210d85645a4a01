// The public steps, from a method's events.
import type { MajorRecord, MinorRecord, Request } from "../core/events.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Problem } from "../problem/problem.js";
import type { Evaluation, MajorIteration, MinorIteration } from "../problem/steps.js";

export function toEvaluation(
  request: Request,
  stop: () => void,
  parameters: Problem["parameters"],
): Evaluation {
  const { x, f, G, needF, needG, hessian } = request;
  const reject = (): void => {
    request.rejected = true;
  };
  // Whole literals, since a spread costs a cheap function more than its evaluation.
  const kind = "evaluate";
  if (parameters) return { kind, x, f, G, needF, needG, reject, stop, hessian, parameters };
  if (hessian) return { kind, x, f, G, needF, needG, reject, stop, hessian };
  return { kind, x, f, G, needF, needG, reject, stop };
}

export function toMajor(
  form: StandardForm,
  record: MajorRecord,
  evaluations: number,
  x: Float64Array,
  stop: () => void,
): MajorIteration {
  const objective = form.userObjective(record.objective);
  const merit = form.userObjective(record.merit);
  const { kind, major, minors, step, feasibility, optimality, nS, penalty, condHz, flags } = record;
  return {
    kind,
    major,
    minors,
    step,
    evaluations,
    objective,
    merit,
    feasibility,
    optimality,
    nS,
    penalty,
    condHz,
    flags,
    x,
    stop,
  };
}

export function toMinor(form: StandardForm, record: MinorRecord, stop: () => void): MinorIteration {
  const { kind, minor, step } = record;
  const { objective, nInf, sInf, nS } = record.measure();
  return { kind, minor, step, objective: form.userObjective(objective), nInf, sInf, nS, stop };
}
