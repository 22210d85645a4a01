// The tuned numbers of this part, by the file that reads each.

// best-point.ts

/** The part by which one point must beat another before that is more than the tolerances' doing. */
export const CLEARLY = 1e-4;

// plan.ts

/** The major iterations that SQP gets from a warm start, on a problem that suits the interior method. */
export const WARM_ITERATIONS = 15;
/** What an iteration with limited memory costs for each entry of the KKT matrix, in a factorization's products. */
export const FIRST_ORDER_WORK = 400;
/** Limited memory goes first if this many of its iterations cost less than the fewest that Newton's would take. */
export const FIRST_ORDER_ITERATIONS = 100;
export const NEWTON_ITERATIONS = 5;
/** Each restart frees most of the variables that sit on a degenerate saddle. */
export const RESTARTS = 6;
/** Any root of a system will do, so before it is called infeasible, Newton's method gets a few short runs from elsewhere. */
export const NEW_STARTS = 4;
export const NEW_START_ITERATIONS = 40;

// supervisor.ts

/** How far from a degenerate optimum to start again, relative to the variables. */
export const BESIDE = 0.1;
export const AFAR = 2;
/** From this relative error in the optimality conditions, a few steps of SQP will not finish the work. */
export const FAR_FROM_OPTIMAL = 1e-2;

// trail.ts

/** The iterations in each of the two stretches that are compared, and in the last few. */
export const STRETCH = 10;
export const LAST_FEW = 3;
/** The growth in each stretch that shows a variable on its way out, and the most gain that is a crawl. */
export const OUTWARDS = 1.01;
export const CRAWL = 1e-3;
/** The growth since the start from which a variable is far out. */
export const FAR_OUT = 100;
