// The tuned numbers of this part, by the file that reads each.

// condenser.ts

/** A pivot within this many times the factorization's rounding error is zero. */
export const CONDENSER_DEPENDENT = 5;

// covariance.ts

/**
 * A direction is undetermined if it changes the residuals by less than this many times the
 * Jacobian's error.
 */
export const COVARIANCE_DEPENDENT = 5;
/** A parameter moves along such a direction if its share is above this, which is far above those errors. */
export const INVOLVED = 1e-4;
/** A direction keeps a constraint, whose gradient has the length 1, if it changes it by less than this. */
export const KEPT = 1e-9;
/** The most unknowns for a dense matrix, whose time grows with the cube of this. With active rows, the second. */
export const MOST_IN_MATRIX = 200;
export const FEW_UNKNOWNS = 30;

// dense-model.ts

/** Keeps the factor invertible, and changes no step that rounding leaves a digit of. */
export const DENSE_MODEL_LEAST_DAMPING = 1e-30;
/** A column that the others explain to within this many times its error is taken to depend on them. */
export const DENSE_MODEL_DEPENDENT = 5;
/** Such a column gets this damping, which all but holds it where it is. */
export const DAMPING_OF_DEPENDENT = 1e-2;

// levenberg-marquardt.ts

/** The least part of the foreseen gain for which a step is taken. */
export const ACCEPTABLE = 1e-4;
/** The parts of a failed step that the next one may be. */
export const LEAST_SHARE = 0.1;
export const LARGEST_SHARE = 0.5;
/** A correction that is longer than this part of its step is no second-order term. */
export const LONGEST_CORRECTION = 0.5;
/** A step along a column that seemed to depend on the others must bring this part of its gain. */
export const CONVINCING = 0.25;
/** A step is poor if it gains less than this part of the sum, and not what was foreseen. */
export const LEVENBERG_MARQUARDT_SLOW = 1e-3;

// linearization.ts

/** The outliers' curvature moves by this factor between the reweighted one and the least part of it. */
export const LOSS_FACTOR = 10;
export const LEAST_OF_REWEIGHTED = 1e-6;
/**
 * A norm from far back can hold its parameter to a crawl, so after this many points the old ones
 * fade by this factor at each.
 */
export const REMEMBERED = 20;
export const FADING = 0.9;

// penalty.ts

/** A weight is this many times its row's multiplier, which leaves the step a margin of descent. */
export const MARGIN = 2;

// second-order-term.ts

/**
 * The estimate comes into use once a step gains less than this part, and it has this part of the
 * error without it.
 */
export const SECOND_ORDER_TERM_SLOW = 0.2;
export const CLEARLY_BETTER = 0.25;

// sparse-covariance.ts

/** The weight that holds an active row, where the columns have the length 1: half of the digits go to it. */
export const HOLDING_WEIGHT = 1e8;
/** Beside the variance that this weight leaves, one this small is that of an unknown which the rows hold. */
export const HELD_BY_ROWS = 1e-6;
/** Beside the largest weight, a pivot this small is rounding. */
export const WEAK_PIVOT = 1e-13;
/** The most entries of JᵀJ before they are summed, and products in its factorization. */
export const MOST_PRODUCTS = 2e7;
export const MOST_WORK = 4e9;
/** Listing and sorting one such entry takes about as long as visiting this many. */
export const PRODUCT_COST = 20;

// sparse-model.ts

/** Lets parameters that the data do not determine stay where they are. */
export const SPARSE_MODEL_LEAST_DAMPING = 1e-22;
/** The backward error that refinement aims at, and the one past which the pivots are chosen more strictly. */
export const ACCURACY = 1e-12;
export const TOO_INACCURATE = 1e-8;

// subproblem.ts

/** The QP's tolerance on reduced gradients, beside that of the weakest parameter. */
export const OPTIMALITY = 1e-10;

// trust-region.ts

/** The parts of the foreseen gain below which the radius shrinks, and above which it grows. */
export const POOR_RATIO = 0.25;
export const GOOD_RATIO = 0.75;
/**
 * The model's error grows about in step with the radius, which more than doubles while that stays
 * below this.
 */
export const NEARLY_LINEAR = 1e-3;
export const LARGEST_GROWTH = 1e3;
export const MAX_TRIES = 30;
/**
 * The part of the radius that may go to mending the violations, and a damping that leaves a step
 * nothing else.
 */
export const NORMAL_SHARE = 0.8;
export const OVERWHELMING = 1e6;
