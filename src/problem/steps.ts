import type { Sample } from "./result.js";

/** A request for f and its derivatives at a point. Its arrays are valid until the next step. */
export interface Evaluation {
  /** Tells this step from the others. */
  readonly kind: "evaluate";
  /** The variables, in the problem's order and units. They are within their bounds. */
  readonly x: Float64Array;
  /** To fill in place: the nonlinear part of each row. It has length `nF` and starts at zero. */
  readonly f: Float64Array;
  /**
   * To fill: the derivatives of f, in the order of `problem.G`. It starts as NaN, so assign and
   * never add. An entry that stays NaN is estimated by differences.
   */
  readonly G: Float64Array;
  /** Whether `f` will be read. */
  readonly needF: boolean;
  /** Whether `G` will be read. */
  readonly needG: boolean;
  /** Present only when second derivatives are wanted. `needF` and `needG` may then both be false. */
  readonly hessian?: {
    /** One for each row of F. */
    readonly weights: Float64Array;
    /** To fill: the Hessian of Σ `weights[i]` · `f[i]`, in the order of `problem.H`. It starts as NaN. */
    readonly values: Float64Array;
  };
  /** The current values of the problem's `parameters`, if it has any. */
  readonly parameters?: Readonly<Record<string, number | ArrayLike<number>>>;
  /** Says that f is undefined here. NaN in `f`, or an infinity in `f` or `G`, says the same. */
  readonly reject: () => void;
  /** Ends the run at the last accepted iterate, with the status `"stopped"`. */
  readonly stop: () => void;
}

/**
 * One line of the major iteration log. Its numbers stay valid; `x` only until the next step.
 *
 * In a search over integers, `flags` has "N", and "*" at a new incumbent. `major` then counts the nodes,
 * `objective` is the incumbent's (NaN if there is none), `merit` the bound, and `optimality` the gap.
 */
export interface MajorIteration {
  /** Tells this step from the others. */
  readonly kind: "major";
  /** The number of this major iteration, from 0. */
  readonly major: number;
  /** The minor iterations that its subproblem took. */
  readonly minors: number;
  /** The step length that led to this point. */
  readonly step: number;
  /** The evaluations so far, those for differences included. */
  readonly evaluations: number;
  /** The objective, in the user's sense and with `objAdd`. */
  readonly objective: number;
  /** The merit function, in the same sense. It tends to the objective. */
  readonly merit: number;
  /** The largest violation of a row, less what rounding explains. */
  readonly feasibility: number;
  /** The largest complementarity gap, relative to the size of the multipliers. */
  readonly optimality: number;
  /** The number of superbasic variables. */
  readonly nS: number;
  /** The Euclidean norm of the penalty parameters, or the interior method's barrier parameter. */
  readonly penalty: number;
  /** An estimate of the reduced Hessian's condition number. */
  readonly condHz: number;
  /** E04VHF's code letters for what happened in this iteration. */
  readonly flags: string;
  /** The current variables, in the problem's order and units. `Array.from(x)` keeps them. */
  readonly x: Float64Array;
  /** From `Method = RBF` only: the samples so far. They stay valid, and can be saved for a restart. */
  readonly samples?: Sample[];
  /** Ends the run at this point, with the status `"stopped"`. */
  readonly stop: () => void;
}

/** Progress inside a linear or quadratic program, given every `Print frequency` minor iterations. */
export interface MinorIteration {
  /** Tells this step from the others. */
  readonly kind: "minor";
  /** The minor iterations so far, over all major iterations. */
  readonly minor: number;
  /** The length of this iteration's step. */
  readonly step: number;
  /** The objective of the linear or quadratic program, in the user's sense. */
  readonly objective: number;
  /** How many variables and rows are outside their bounds. */
  readonly nInf: number;
  /** The sum of those violations. */
  readonly sInf: number;
  /** The number of superbasic variables. */
  readonly nS: number;
  /** Ends the run at the last accepted iterate, with the status `"stopped"`. */
  readonly stop: () => void;
}

/** What a run hands to its caller: a request for values, or news of its progress. */
export type Step = Evaluation | MajorIteration | MinorIteration;
