import type { Solution, SuperbasicCurvature } from "../../core/method.js";
import type { Host } from "../../core/notes.js";
import type { StandardForm } from "../../core/standard-form.js";
import type { Hessian } from "../../hessian/hessian.js";
import { Arena } from "../../linalg/arena.js";
import { withinSlices } from "../../linalg/slices.js";
import type { OptionValues } from "../../options/values.js";
import { formReducedHessian } from "../active-set/reduced-hessian.js";
import { Basis } from "./basis.js";
import { AT_SOLUTION_MOST_SLICES } from "../tuning.js";

export const NO_HOST: Host = {
  width: 1,
  wantsStatistics: false,
  wantsIterations: false,
  note() {},
};

/** The basis that a solution's states name, yet to be factorized. */
export function basisAt(
  form: StandardForm,
  { jacobian, values, states }: Solution,
  options: OptionValues,
): Basis {
  const basis = new Basis(form, options, NO_HOST, new Arena());
  basis.set.load(jacobian, form, values);
  basis.set.adopt(states);
  return basis;
}

/** The reduced gradients that a solution's basis gives, or NaN if that would take long. */
export function pricesAt(
  form: StandardForm,
  solution: Solution,
  options: OptionValues,
): Float64Array {
  const basis = basisAt(form, solution, options);
  const d = new Float64Array(basis.set.size).fill(NaN);
  const work = basis.factorize();
  withinSlices(AT_SOLUTION_MOST_SLICES, work);
  if (work.next().done)
    basis.computeReducedGradients(solution.jacobian.subarray(form.matrix.nonzeros), d);
  return d;
}

/** A way to find ZᵀHZ for the superbasics of a solution, which holds on to nothing else of the run. */
export function reducedHessianAt(
  form: StandardForm,
  solution: Solution,
  hessian: Hessian | (() => Hessian) | undefined,
  options: OptionValues,
): () => SuperbasicCurvature {
  return () =>
    formReducedHessian(
      basisAt(form, solution, options),
      typeof hessian === "function" ? hessian() : hessian,
    );
}
