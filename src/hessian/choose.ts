import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import type { OptionValues } from "../options/values.js";
import { Bfgs } from "./bfgs.js";
import type { HessianModel } from "./model.js";

/** The model of the Lagrangian's Hessian that suits the problem and the options. */
export function chooseHessian(
  form: StandardForm,
  options: OptionValues,
  arena: Arena,
): HessianModel {
  return new Bfgs(form, 1, options, arena);
}
