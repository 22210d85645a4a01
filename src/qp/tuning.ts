// The tuned numbers of this part, by the file that reads each.

// active-set/partition-solver.ts

/** Fresh starts that rounding may force, beyond those that `Expand frequency` asks for. */
export const PARTITION_SOLVER_MAX_SETBACKS = 30;
/** A subproblem that takes more iterations than this is going round in rounding errors. */
export const MINORS_PER_VARIABLE = 20;

// basis/at-solution.ts

/** Factorizing for the reduced gradients gets this many slices, since a limit has been met already. */
export const AT_SOLUTION_MOST_SLICES = 8;

// basis/basis.ts

/** Updates between factorizations, unless the fill that they bring asks for one sooner. */
export const MAX_UPDATES = 200;
/** What a factorization costs, in solves. */
export const RENEWAL_COST = 30;
/** A relative row residual above this calls for new factors. */
export const BASIS_ROW_ERROR = 1e-9;
/** B is chosen again when B⁻¹S grows past this. */
export const GROWTH_LIMIT = 100;

// basis/crash.ts

/** A triangular matrix can be hopelessly ill-conditioned, so the entries of B⁻¹e stay below this. */
export const CRASH_MAX_GROWTH = 1e6;

// basis/matching.ts

/** A search for a longer path gives up after this many rows, so that the whole stays linear. */
export const LONGEST_SEARCH = 200;

// basis/selector.ts

/** Here stability matters more than sparsity: a tolerance near 1 keeps B⁻¹S small. */
export const SELECTION_TOLERANCE = 1.9;

// cone-projector.ts

/** Parts of the direction's length. */
export const ACCURACY = 1e-9;

// curvature.ts

/** A pivot of the Cholesky factor this small beside its diagonal entry is rounding error. */
export const LOST_PIVOT = 1e-14;
/** A curvature this small beside its own terms, or beside the noise of the largest ones, is none. */
export const OWN_DOUBT = 1e-10;
/** A direction this small in the nonlinear variables, beside its norm, does not involve them. */
export const LINEAR_DIRECTION = 1e-11;

// dense/dense-path.ts

/** The most entries in the tableau and the Hessian together. Beyond it, sparsity and updates begin to pay. */
export const MOST_ENTRIES = 2500;
/** Iterations for each variable and row, after which it may be cycling. */
export const PATIENCE = 4;
/** The rows must hold to this part of their terms at the end. */
export const DENSE_PATH_ROW_ERROR = 1e-12;

// dense/tableau.ts

/** A variable that was basic stays so unless another's pivot is this many times larger. */
export const LOYALTY = 10;
/** A pivot this small beside its row's first entries is rounding error. */
export const SINGULAR = 1e-10;

// linear/elastic-start.ts

/** The program's own costs stay, at this part of the least weight, so that the dual has no ties to break. */
export const GUIDE = 1e-4;

// linear/linear-solver.ts

/** With fewer rows, any method takes only a few steps. */
export const FEW_ROWS_FOR_CHOICE = 50;
/** The interior method takes about this many iterations, each of which visits the matrix and its factor so often. */
export const INTERIOR_ITERATIONS = 30;
export const INTERIOR_VISITS = 5;
/** What a product in a dense front costs beside such a visit. */
export const DENSE_PRODUCT = 0.04;
/** The simplex method takes about two iterations for each row, and each visits a tenth of the matrix. */
export const SIMPLEX_VISITS = 0.2;
/** Where that is this many times the least that the interior method costs, it gets only a part of that least, in case it is lucky. */
export const FAR_MORE = 8;
export const HEAD_START = 0.02;
/** Elsewhere it gets this multiple before the interior method's true cost is worked out. */
export const WORTH_ORDERING = 6;
/** Its steps grow dearer, so a whole run costs as much as this many early ones for each row. The first few show no pace. */
export const WHOLE_RUN = 4;
export const FIRST_STEPS = 0.2;
/** What an ordering and a first factorization cost, however small the matrix. */
export const INTERIOR_SETUP = 2e6;
/** A proof of infeasibility within this many iterations for each row comes early. */
export const EARLY = 0.6;
/** The dual method suits an LP whose slack basis has no more wrong signs than this for each row. */
export const WRONG_SIGNS = 0.1;
/** Columns with no bounds are many from this number for each row. */
export const MANY_FREE_COLUMNS = 0.5;

// partition.ts

/** The elimination that chooses a basis gets this many slices, since no limit can interrupt it. */
export const PARTITION_MOST_SLICES = 8;

// presolve/equations.ts

/** A difference this small beside its terms is rounding error. */
export const CANCELLATION = 1e-12;

// presolve/presolve.ts

/** A bound may be missed by this. The simplex method mends what comes of it. */
export const TOLERANCE = 1e-9;
/**
 * How much eliminations may multiply an entry, over a whole chain of them: more removes more, less
 * accurately.
 */
export const PRESOLVE_MAX_GROWTH = 1e4;
/** The entries that one substitution may add, beyond those that it removes. */
export const MAX_FILL = 10;
/** Work stops after this many visits for each entry. Dense rows or columns would make it quadratic. */
export const MAX_WORK = 30;
/** Later rounds find too little to pay for themselves. */
export const PRESOLVE_MAX_ROUNDS = 4;

// presolve/presolved-start.ts

/** Below this many rows, or if a greater part of the LP remains, a second solver costs more than it saves. */
export const FEW_ROWS = 50;
export const MAX_REMAINDER = 0.95;

// progress.ts

/** Reduced gradients this small beside π are rounding error. */
export const DUAL_NOISE = 1e-13;
/** Newton steps on one working set: the first should do, and the others refine it. */
export const MAX_NEWTON_STEPS = 3;

// proximal.ts

/** From this many linear rows, the dual simplex method finds a point on them sooner than phase 1. */
export const MANY_LINEAR_ROWS = 200;
/** What leaving a variable's bounds costs beside the dearest row. It is nearly always an exact penalty. */
export const BOUND_PRICE = 10;

// simplex/dual-bound.ts

/** A reduced cost this small, on a side with no bound, is taken for zero. */
export const NO_SLOPE = 1e-9;

// simplex/dual-pricing.ts

/** Rounding must not let a row of B⁻¹ seem to have no length. */
export const SMALLEST_ROW_WEIGHT = 1e-4;

// simplex/dual-ratio-test.ts

/** A pivot is passed over for an earlier one if it is smaller than this part of the largest. */
export const FAIR_PIVOT = 0.1;

// simplex/dual-simplex.ts

/** The least entry of the pivot row that counts, with fresh factors and with many updates. */
export const SMALLEST_PIVOT = 1e-9;
export const SMALLEST_LATE_PIVOT = 1e-7;
/** The factors are suspect if the pivot, found by row and by column, differs by this, relatively. */
export const PIVOT_ERROR = 1e-7;
/** How far a reduced cost may have the wrong sign, for the sake of a larger pivot. */
export const HARRIS_TOLERANCE = 1e-8;
/** After so many steps of length zero, the costs are perturbed by about this, relatively. */
export const DEGENERATE_STEPS = 5;
export const PERTURBATION = 5e-7;
/** In phase 1 a free variable has this much more room than a bounded one, so that it enters B first. */
export const FREE_BOX = 1000;
/** With this many columns to a row, a pivot row costs far more than the solves, so a cold start sifts. */
export const WIDE = 20;

// simplex/sifting.ts

/** An optimal basis takes few columns from beyond this many of the cheapest in each row. */
export const SIFTED_PER_ROW = 12;

// simplex/pivot-row.ts

/** Beside an entry of a product by columns: what one costs by rows, and what it costs to begin a column. */
export const SCATTER_COST = 4;
export const COLUMN_COST = 3;

// simplex/pricing.ts

/** Rounding must not let an edge seem to have no length. */
export const SMALLEST_WEIGHT = 1e-4;

// simplex/simplex.ts

/** Phase 1 pursues reduced costs down to this: giving up early would misjudge feasibility. */
export const PHASE_1_TOLERANCE = 1e-9;
/** How often a weight on the objective that holds phase 1 up is cut to a tenth, before it is dropped. */
export const MAX_WEIGHT_CUTS = 5;

// sparse-kkt/interior-point.ts

/** The part of the way to the boundary that a step may go. */
export const TO_BOUNDARY = 0.995;

// sparse-kkt/kkt-solver.ts

/** Rounds of guessing, and how many of them may fail to cut the number of wrong guesses. */
export const KKT_SOLVER_MAX_ROUNDS = 15;
export const KKT_SOLVER_MAX_SETBACKS = 2;
export const POLISHING_ROUNDS = 4;
export const MAX_INTERIOR_STEPS = 150;
/** Interior steps that may pass without halving the error. */
export const MAX_IDLE_STEPS = 20;
/** An error that has grown by this factor will not come back, as PCx has it. */
export const DIVERGENCE = 1e5;
/** The relative errors at which the interior method hands over to guessing, and at which it ends. */
export const ACCURACIES = [1e-6, 1e-10];
/** A run that stalls is still of use if it has come this far. */
export const USABLE = 1e-6;

// sparse-kkt/primal-dual-active-set.ts

/** Solves with one factorization: the first, and those that remove the regularization's error. */
export const MAX_SOLVES = 6;
/** A residual this small beside its terms is as good as rounding allows. */
export const ROUNDING = 1e-13;
/** In a subproblem, a residual this small beside the one that the step set out to remove will do. */
export const INEXACTNESS = 1e-7;

// sparse-kkt/sparse-path.ts

/** Below this many superbasics, or minor iterations, the dense factor wins without a doubt. */
export const FEW_SUPERBASICS = 30;
export const FEW_MINORS = 100;
/** The factorizations that the KKT path is expected to need from a fair guess, and from none. */
export const WARM_FACTORIZATIONS = 2;
export const COLD_FACTORIZATIONS = 50;
/** Up to this many nonlinear variables, the dense path is affordable whatever their states. */
export const SMALL_PROBLEM = 300;
export const MAX_SHIFTS = 4;
/** Where the KKT path has failed, the dense factor takes over up to this order. */
export const LARGEST_DENSE = 2000;

// subproblem.ts

/** Steps aim this far inside the feasibility tolerance, so that their errors do not add up to it. */
export const MARGIN = 1e-4;
export const RAY_RETRIES = 3;
