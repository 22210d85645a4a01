import type { StandardForm } from "../core/standard-form.js";
import { NEVER } from "../options/argument.js";
import { Bfgs } from "./bfgs.js";
import { Elements } from "./elements.js";
import { GaussNewtonHybrid } from "./gauss-newton.js";
import type { HessianContext, HessianModel } from "./model.js";
import { NewtonHessian } from "./newton.js";
import { PartitionedHessian } from "./partitioned.js";
import { isDenseFit } from "./residual-qr.js";

/**
 * With fewer variables, or fewer variables and nonlinear rows, dense methods and changes of active
 * set cost little.
 */
const MANY_VARIABLES = 50;
const LARGE = 200;

export function isLarge({ n, nonlinearRows }: StandardForm): boolean {
  return n >= MANY_VARIABLES && n + nonlinearRows >= LARGE;
}

/** The model of the Lagrangian's Hessian that suits the problem and the options. */
export function chooseHessian(form: StandardForm, context: HessianContext): HessianModel {
  const { options, arena } = context;
  const bfgs = (): HessianModel => new Bfgs(form, 1, options, arena);
  if (form.H) return new NewtonHessian(form, form.H, bfgs, context);
  const isAsked = options.hessian === "partitioned";
  const leavesChoice =
    (options.hessian ?? options.hessianUpdates) === undefined && options.hessianFrequency === NEVER;
  if (leavesChoice && form.squares && isDenseFit(form))
    return new GaussNewtonHybrid(form, form.squares, options, arena);
  if (!isAsked && !(leavesChoice && isLarge(form) && form.m > 0)) return bfgs();
  const elements = new Elements(form);
  return isAsked || form.squares || hasStructure(form, elements)
    ? new PartitionedHessian(form, elements, bfgs, context)
    : bfgs();
}

/** Whether most of the nonlinear rows are short. With none, the objective alone may yet prove separable. */
function hasStructure({ nonlinearRows }: StandardForm, elements: Elements): boolean {
  let short = 0;
  for (let i = 0; i < nonlinearRows; i++) if (elements.isShort(i)) short++;
  return 2 * short >= nonlinearRows;
}
