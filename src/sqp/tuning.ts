// The tuned numbers of this part, by the file that reads each.

// elastic-subproblem.ts

/** The first elastic weight and the last, as multiples of the objective's gradient. */
export const DEFAULT_ELASTIC_WEIGHT = 1e4;
export const LARGEST_WEIGHT = 1e10;
export const WEIGHT_GROWTH = 10;

// merit.ts

/** Penalties this many times the least that will do need raising less often. */
export const PENALTY_MARGIN = 2;
/** The slope, beside the size of M, that is asked of a step with no curvature. */
export const LEAST_SLOPE = 1e-6;

// sqp.ts

/** A step that the search has cut below this is a poor one. */
export const POOR_STEP = 0.1;
