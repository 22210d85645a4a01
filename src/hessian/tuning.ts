// The tuned numbers of this part, by the file that reads each.

// audit.ts

/** A suspect is tried again with these multiples of the step, since a kink or rounding may spoil any one. */
export const RETRIALS = [-1e-2, 1e2];
/** How far apart a product and a difference may be, beside their terms, and beside the largest of any. */
export const AGREEMENT = 0.02;
export const OVERALL = 1e-6;
/** A step that the Hessian predicts to within this shows that it is at least roughly right. */
export const ROUGHLY = 0.5;

// bfgs.ts

/** Up to this many nonlinear variables, full memory saves more iterations than it costs. */
export const FULL_MEMORY_LIMIT = 100;
/** More pairs save iterations, but each costs time in every product and factorization. */
export const DEFAULT_PAIRS = 10;
export const MOST_PAIRS = 500;
/** Powell's damping keeps at least this part of the curvature that H had along the step. */
export const DAMPING = 0.2;
/** An undamped update needs this much of an acute angle between s and y. */
export const BFGS_LEAST_COSINE = 1e-6;
/** One update may shrink the whole of H by this factor at most. */
export const LARGEST_SHRINK = 0.5;
/** An inherited matrix is dropped if its curvature along the first step is off by this many digits. */
export const OUTDATED_DIGITS = 2;

// choose.ts

/**
 * With fewer variables, or fewer variables and nonlinear rows, dense methods and changes of active
 * set cost little.
 */
export const MANY_VARIABLES = 50;
export const LARGE = 200;

// constant.ts

/** Data that was rounded can leave a semidefinite matrix indefinite by this much of its diagonal. */
export const SEMIDEFINITE_MARGIN = 1e-9;
/** A definite matrix needs no pivoting, and an indefinite one need not be factorized accurately. */
export const THRESHOLD = 1e-8;

// damping.ts

/** A search that cuts the step below this calls for damping. */
export const SHORT_STEP = 0.2;
/**
 * After a full step, the damping falls by this factor, and is dropped once it is this part of what
 * it was.
 */
export const EASING = 0.1;
export const SPENT = 1e-3;

// element-updates.ts

/** Below this cosine between s and the error, SR1 would divide by too little. */
export const ELEMENT_UPDATES_LEAST_COSINE = 1e-2;
/** A variable that made less than this part of the step shows nothing of its own curvature. */
export const LEAST_MOVE = 1e-6;
/** A diagonal that misses y by more than this part of it does not describe the row. */
export const MISFIT = 0.5;

// elements.ts

/**
 * A row with more nonlinear variables than this would take too many steps to learn, so it gets a
 * diagonal.
 */
export const LONGEST_SHORT = 24;

// limited-memory.ts

/** A pivot this small beside its diagonal shows that the steps are nearly dependent. */
export const DEPENDENT = 1e-13;

// newton.ts

/** Steps that the Hessian fails to predict, before any that it does, after which it is put to the test. */
export const MAX_MISPREDICTIONS = 4;
/** The steps that BFGS gets when Newton's have failed. They double each time. */
export const FIRST_FALLBACK_STEPS = 20;

// partitioned.ts

/** An element whose variables moved less than this, beside their size, has nothing to learn from. */
export const STILL = 1e-11;
/** A change in a gradient counts if it is this many times the gradient's own error. */
export const ABOVE_NOISE = 10;
/** BFGS takes over once the steps that long rows failed to foretell outnumber the others by this many. */
export const MAX_MISFITS = 4;
/** The same for steps that had to be cut this short. */
export const MAX_FAILURES = 5;
export const FAILED_STEP = 1e-2;
/** A long row matters if it makes this part of the change in the Lagrangian's gradient. */
export const MATTERS = 0.3;

// residual-qr.ts

/** A dense factor suits this many parameters, or up to the second number if the Jacobian is this full. */
export const FEW_PARAMETERS = 100;
export const MOST_PARAMETERS = 500;
export const FULL = 0.2;

// shifted.ts

/** The first shift, beside the largest entry, and the factors by which it grows and later falls back. */
export const FIRST_SHIFT = 1e-4;
export const GROWTH = 8;
export const RELAXATION = 3;
/** No matrix needs a larger shift than this, beside its largest entry, so one that seems to is spoilt. */
export const LARGEST_SHIFT = 1e12;
