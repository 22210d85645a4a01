import type { Work } from "../core/events.js";
import type { Host } from "../core/notes.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Evaluator } from "../evaluation/evaluator.js";
import type { Arena } from "../linalg/arena.js";
import type { OptionValues } from "../options/values.js";
import type { Hessian, QuasiNewton } from "./hessian.js";

/** A step that was taken: `length` times the direction p, with the rows' multipliers at its end. */
export interface Move {
  readonly from: Point;
  readonly to: Point;
  readonly p: Float64Array;
  /** H p, if the caller has it and can spare the model that product. */
  readonly Hp?: Float64Array;
  /** What the solver added to H in order to find p. */
  readonly shift?: number;
  readonly length: number;
  readonly pi: Float64Array;
}

export interface HessianUpdate {
  /** ‖y‖/‖s‖, for the last step s that showed a change y in the Lagrangian's gradient. */
  curvature: number;
  /** E04VHF's letters for the log. */
  flags: string;
}

/** What a method has learnt of the curvature, as a value that another method or run can start from. */
export interface Learnt {
  readonly quasiNewton?: QuasiNewton;
  /** The rows' own Hessians, of a partitioned model. */
  readonly elements?: { readonly B: Float64Array; readonly uniform: Float64Array };
  /** A reduced-gradient method's reduced Hessian, and the variables that it is for. */
  readonly reduced?: {
    readonly superbasics: Int32Array;
    readonly metric: { entries(): Float64Array };
  };
  /** Whether the user has answered a request for the Hessian. */
  readonly isHessianAnswered?: boolean;
  /** Whether the exact or partitioned model has been given up for BFGS. */
  readonly hasGivenUpNewton?: boolean;
}

/** What a model may need of the run. */
export interface HessianContext {
  readonly form: StandardForm;
  readonly evaluator: Evaluator;
  readonly options: OptionValues;
  readonly host: Host;
  readonly arena: Arena;
}

/** What a method knows of the Hessian of the Lagrangian. */
export interface HessianModel {
  readonly matrix: Hessian;
  /** Whether `matrix` is now the true Hessian. */
  readonly isExact: boolean;
  /** Whether it is sparse, and near enough to the truth for steps that are much like Newton's. */
  readonly isNewton: boolean;
  /** Comes first. It takes over what it can use of `learnt`, and may change that. */
  start(point: Point, learnt: Learnt): void;
  learnt(): Learnt;
  /** Comes before each subproblem, for a model that asks the user. */
  moveTo?(point: Point, pi: Float64Array): Work<void>;
  /** The Hessian of −πᵀf alone, in the place of `matrix`, if the model knows the rows' own curvature. */
  ofRows?(point: Point, pi: Float64Array): Work<Hessian | undefined>;
  /** The true Hessian, once it has been compared with G at this point. */
  checkedAt?(point: Point, pi: Float64Array): Work<Hessian | undefined>;
  /** A matrix that is positive definite, as elastic mode needs. The next update is for that one. */
  definiteMatrix(point: Point): Hessian;
  /** Forgets what it has learnt, and starts over at this point. */
  reset(point: Point): void;

  update(move: Move): Readonly<HessianUpdate>;
  /** Takes in a step that it did not foresee, and so believes the curvature along it without damping. */
  learnFromLook(from: Point, to: Point, pi: Float64Array): void;
}
