// The tuned numbers of this part, by the file that reads each.

// analyses.ts

/** A factor with this many entries takes a megabyte or two. */
export const SMALL_FACTOR = 5e4;

// system.ts

/** What a QP adds to the two diagonal blocks, relative to a typical curvature. */
export const PRIMAL_REGULARIZATION = 1e-9;
export const DUAL_REGULARIZATION = 1e-11;
export const LESS = 1e-3;
export const NEGLIGIBLE = 1e-200;
export const LARGEST_BOOST = 1e4;
/** The least pivot threshold, as in Ipopt, and the most that a failure of refinement raises it to. */
export const FIRST_THRESHOLD = 1e-8;
export const SAFE_THRESHOLD = 1e-5;
export const LAST_THRESHOLD = 1e-2;
