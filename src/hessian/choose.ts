import type { StandardForm } from "../core/standard-form.js";
import { LARGEST_FACTOR } from "../linalg/arena.js";
import { NEVER } from "../options/argument.js";
import { Bfgs } from "./bfgs.js";
import { Elements } from "./elements.js";
import { WithFallback } from "./fallback.js";
import type { HessianContext, HessianModel } from "./model.js";
import { NewtonHessian } from "./newton.js";
import { PartitionedHessian } from "./partitioned.js";
import { LARGE, MANY_VARIABLES } from "./tuning.js";

export function isLarge({ n, nonlinearRows }: StandardForm): boolean {
  return n >= MANY_VARIABLES && n + nonlinearRows >= LARGE;
}

/** The model of the Lagrangian's Hessian that suits the problem and the options. */
export function chooseHessian(context: HessianContext): HessianModel {
  const { form, options, host, arena } = context;
  if (options.hessian === "full" && form.nonlinearVariables ** 2 > LARGEST_FACTOR) {
    host.note({ kind: "warning", about: "memory", index: 0 });
    // "Hessian updates" was meant as a reset frequency, and not as a number of pairs to hold.
    return new Bfgs(form, 1, { ...options, hessian: "limited", hessianUpdates: undefined }, arena);
  }
  if (form.H && (options.hessian ?? "exact") === "exact")
    return new WithFallback(new NewtonHessian(form.H, context), context);
  const isAsked = options.hessian === "partitioned";
  const leavesChoice =
    (options.hessian ?? options.hessianUpdates) === undefined && options.hessianFrequency === NEVER;
  const elements =
    isAsked || (leavesChoice && (form.squares || (isLarge(form) && form.m > 0)))
      ? new Elements(form)
      : undefined;
  return elements && (isAsked || form.squares || hasStructure(form, elements))
    ? new WithFallback(new PartitionedHessian(elements, context), context)
    : new Bfgs(form, 1, options, arena);
}

/** Whether most of the nonlinear rows are short. With none, the objective alone may yet prove separable. */
function hasStructure({ nonlinearRows }: StandardForm, elements: Elements): boolean {
  let short = 0;
  for (let i = 0; i < nonlinearRows; i++) if (elements.isShort(i)) short++;
  return 2 * short >= nonlinearRows;
}
