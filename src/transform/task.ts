import type { Optimizer, Origin } from "../core/method.js";
import type { Host } from "../core/notes.js";
import type { StandardForm } from "../core/standard-form.js";
import type { OptionValues } from "../options/values.js";
import type { Inheritance, Legacy } from "../qp/inheritance.js";

/** A form to solve, with all that a run of it needs. */
export interface Task {
  readonly form: StandardForm;
  readonly options: OptionValues;
  readonly host: Host;
  /** The start, in the scales that the form has when this is called. */
  readonly origin: () => Origin;
  readonly inheritance: Inheritance;
}

export interface Runner extends Optimizer {
  legacy?(): Legacy | undefined;
}

/** The stages that are still to come between a task and its method. */
export type Build = (task: Task) => Runner;

/** The `evaluate` of formulas with kinks brings its own stage, so that a bundle without formulas needs none of it. */
export const KINK_STAGES = /* @__PURE__ */ new WeakMap<
  object,
  (task: Task, build: Build) => Runner | undefined
>();
