/** How a run ended, and where. It is plain data, and works as `start` for another run. */
export interface Result {
  /**
   * How the run ended. `"optimal"`, `"feasible"` (for a run with no objective) and `"best-found"`
   * (for a global method that has spent its budget) are successes. On `"infeasible"`, `x` minimizes
   * the sum of violations, at least locally.
   */
  status:
    | "optimal"
    | "feasible"
    | "best-found"
    | "inaccurate"
    | "infeasible"
    | "unbounded"
    | "limit"
    | "numerical-difficulty"
    | "bad-derivatives"
    | "undefined-function"
    | "stopped";
  /** Whether `ifail` is 0. */
  success: boolean;
  /** E04VHF's code for the status. */
  ifail: number;
  /** What happened, with the measured value and its tolerance, and what to try. */
  message: string;
  /** What was odd about the input or the functions. Read them even after a success. */
  warnings: string[];
  /** The objective in the user's sense, with `objAdd`. */
  objective: number;
  /** The final variables. */
  x: number[];
  /** The rows at `x`. A row that was never evaluated is NaN. */
  F: number[];
  /**
   * The derivative of the optimal objective with respect to each variable's active bound; on
   * `"infeasible"`, that of the sum of violations. It is NaN where unknown, as under a global method.
   */
  xMul: number[];
  /** The same for each row's active bound. It is zero for the objective row. */
  FMul: number[];
  /** 0 and 1 are nonbasic, usually at the lower and upper bound; 2 is superbasic; 3 is basic. */
  xState: number[];
  /** The same states for the rows. */
  FState: number[];
  /** The number of superbasic variables and rows: the degrees of freedom that are left. */
  nS: number;
  /**
   * How many bounds and rows are violated by more than the feasibility tolerance and rounding. It
   * is 0 on a success.
   */
  nInf: number;
  /** The sum of those violations. */
  sInf: number;
  /** The largest violation on the unscaled problem, divided by max(1, ‖x‖∞). */
  feasibility: number;
  /** The largest complementarity gap on the unscaled problem, divided by max(1, ‖FMul‖∞). */
  optimality: number;
  /** The work done. */
  counts: {
    /** Major iterations. */
    major: number;
    /** Minor iterations, over all major ones. */
    minor: number;
    /** Requests for f, those for differences included. */
    evaluations: number;
    /** Hessians, which are not among the evaluations. It is absent if there were none. */
    hessians?: number;
  };
  /** For a problem with `residualRows` only. */
  fit?: {
    /** The rows `residualRows`, in that order. */
    residuals: number[];
    /**
     * The roots of the covariance's diagonal: infinite for a parameter that the data do not
     * determine, and zero for one that is held by a bound. It is empty, with a warning, if the factors
     * would be too large.
     */
    standardErrors: number[];
    /**
     * s²(JᵀJ)⁻¹ on the directions that the active constraints leave free. s² is Σr² over the degrees of
     * freedom, or 1 with `knownErrors`. Under a loss it is Huber's estimate. It is NaN if there is no
     * degree of freedom to find s² from, and empty if there are more than 200 unknowns.
     */
    covariance: number[][];
    /** The number of residuals, less that of the directions which the active constraints leave free. */
    degreesOfFreedom?: number;
  };
  /** Only for a problem with `integer` variables. */
  search?: {
    /** No integer point has a better objective than this. It is infinite unless the relaxation is known to be convex. */
    bound: number;
    /** |objective − bound| / max(|objective|, 1e-6), and infinite while there is no integer point. */
    gap: number;
    /** The nodes of the tree that were solved. */
    nodes: number;
  };
  /** From `Method = RBF` only: every point evaluated, those of `start.samples` included. */
  samples?: Sample[];
}

/** A point and its rows. */
export interface Sample {
  /** The variables. */
  x: number[];
  /** The rows, or null where the functions are undefined. */
  F: number[] | null;
}

/**
 * Where to begin. With both state arrays the start is warm. In `x` and `FMul`, NaN or `null` stands
 * for an unknown value. Only `Method = RBF` reads `samples`.
 */
export type Start = Partial<Pick<Result, "x" | "xState" | "FState" | "FMul" | "samples">>;

/** How a run ended. */
export type Status = Result["status"];
