import type { StandardForm } from "../core/standard-form.js";
import type { Hessian } from "../hessian/hessian.js";
import { maxNorm } from "../linalg/vector.js";

export interface Bounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/**
 * Minimize cᵀv + ½ vᵀHv + Σ wⱼ · (violation of vⱼ) subject to (A −I) v = 0, where v holds the
 * variables and the slacks. The matrix is that of the working set.
 */
export interface Program extends Bounds {
  cost: Float64Array;
  hessian?: Hessian;
  elastic?: Elastic;
  /** The size of reduced gradient that counts as zero. */
  optimalityTolerance: number;
  /** The violation of a bound to aim for, and a larger one that will do. */
  feasibilityTolerance: number;
  acceptableViolation: number;
  /** Whether an early, inexact solution is of use, as it is in a subproblem. */
  mayTruncate: boolean;
  /** A cost to lower beside the infeasibilities in phase 1, and its weight. */
  steering?: { readonly cost: Float64Array; readonly weight: number };
  /** Whether a likely infeasibility may be reported as `IllConditioned`, without proof. */
  mayGiveUp?: boolean;
  /**
   * Asks that the dual simplex method make the basis feasible. If it is "cold" it first mends the signs of
   * the reduced costs, and if it is "hot" the factors of the last solve are used while they hold.
   */
  dual?: "cold" | "hot";
  /** Whether the working set is that of a solution near by. */
  isWarm?: boolean;
  /** The dual method stops once the least cost is known to be above this. */
  cutoff?: number;
}

/**
 * Lets each variable with a positive weight violate its bounds, at that cost for each unit. This is
 * the one statement of elastic mode, but each algorithm has to carry it out in its own terms: the
 * partition solver moves a variable from one linear piece to the next, the primal-dual active-set
 * method guesses all pieces at once, and the interior method, which cannot sit on a kink, needs a
 * variable for each shortfall and excess.
 */
export interface Elastic {
  readonly weights: Float64Array;
  /** How far such a variable may go even so. There is no limit if these are left out. */
  readonly hardLower?: Float64Array;
  readonly hardUpper?: Float64Array;
}

/** What a unit of each row's violation is in the user's units, beside the largest. */
export function violationWeights({ n, scales }: StandardForm): Float64Array {
  const weights = scales.slice().fill(0, 0, n);
  const largest = maxNorm(weights.length, weights);
  return weights.map((weight) => weight / largest);
}

/** The program that minimizes the weighted sum of the violations. */
export function leastViolation(program: Program, weights: Float64Array): Program {
  return {
    ...program,
    cost: new Float64Array(weights.length),
    hessian: undefined,
    steering: undefined,
    dual: undefined,
    elastic: { weights },
    optimalityTolerance: 1e-11,
  };
}
