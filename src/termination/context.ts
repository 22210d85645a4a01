import type { StandardForm } from "../core/standard-form.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { QpContext } from "../qp/context.js";
import type { History } from "./history.js";

/** What every method of one run is given. None of it is a method's own state, and it dies with the run. */
export interface Context extends QpContext {
  readonly form: StandardForm;
  readonly evaluator: Evaluator;
  readonly history: History;
}
