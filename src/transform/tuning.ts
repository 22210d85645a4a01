// The tuned numbers of this part, by the file that reads each.

// kinks/kink-transform.ts

/** Within this of its bound, a variable or row that is rebuilt from x is taken to be held there. */
export const HELD = 1e-9;

// kinks/kinks.ts

/** The major iterations that a run gets with some kinks left as they are. It may be zigzagging across one. */
export const FIRST_ROUND = 150;

// pairs/pairs.ts

/** The weights of the penalty, which rise tenfold, and the violation from which the sides are clear. */
export const FIRST_WEIGHT = 1;
export const LAST_WEIGHT = 1e8;
export const CLEAR = 1e-4;
/** Within this, a side holds, so that the others of its pair must be tried. */
export const BIACTIVE = 1e-6;
/** A relative gain that is worth another side. */
export const GAIN = 1e-6;
/** The solves that one search over the sides may take. */
export const MOST_NODES = 200;
export const FEW_PAIRS = 30;
/** With its pairs relaxed a problem may have no minimum. A solve that takes this long, or goes this far, is dropped. */
export const STAGE_ITERATIONS = 300;
export const RUNAWAY = 1e6;

// presolve/postsolve.ts

/** How near its bound, in the default feasibility tolerance, a variable with a large multiplier counts as on it. */
export const RESTING = 1e-6;

// presolve/presolve.ts

/** Fewer variables, or a smaller part of them removed, do not repay a second problem. */
export const FEW_VARIABLES = 50;
export const LEAST_REMOVED = 0.04;

// presolve/reduce.ts

/** A row or a bound may be missed by this part of its terms, or of 1. Past that, nothing is reduced. */
export const TOLERANCE = 1e-10;
/** A longer chain of ratios, or a larger constant beside 1 + |x|, would lose too many digits. */
export const LARGEST_SPREAD = 1e8;
export const LARGEST_OFFSET = 1e6;
/** A coefficient this small beside the terms that it was summed from is rounding error. */
export const CANCELLATION = 1e-12;
/** Later passes find too little to pay for themselves. */
export const MAX_PASSES = 6;
