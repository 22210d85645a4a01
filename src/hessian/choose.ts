import type { StandardForm } from "../core/standard-form.js";
import { Bfgs } from "./bfgs.js";
import type { HessianContext, HessianModel } from "./model.js";
import { NewtonHessian } from "./newton.js";

/** The model of the Lagrangian's Hessian that suits the problem and the options. */
export function chooseHessian(form: StandardForm, context: HessianContext): HessianModel {
  const bfgs = (): HessianModel => new Bfgs(form, 1, context.options, context.arena);
  if (form.H) return new NewtonHessian(form, form.H, bfgs, context);
  return bfgs();
}
