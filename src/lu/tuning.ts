// The tuned numbers of this part, by the file that reads each.

// factorizer.ts

/** A nucleus of this many entries or fewer is eliminated as dense: sparse bookkeeping would cost more. */
export const ALWAYS_DENSE = 48;

// lu.ts

/** Searching for a solution's pattern pays while it fills less than this part of the vector. */
export const HYPERSPARSE = 0.05;
/** Below this order a plain sweep always wins. */
export const ALWAYS_SWEEP = 40;
/** An update is unstable when its two ways to the new pivot differ by this, relatively. */
export const PIVOT_DISAGREEMENT = 1e-8;
/** Forrest–Tomlin multipliers have no bound. Harm begins near this multiple of the tolerance. */
export const GROWTH_ALLOWANCE = 1e7;

// markowitz.ts

/** Rows and columns searched once a pivot is in hand: more gives less fill, for more time. */
export const SEARCH_LINES = 4;
/** A sum this small beside its terms is rounding error, and is dropped. */
export const CANCELLATION = 1e-15;

// row-patterns.ts

/** A row is indexed once it is this long, and holds this part of all the columns. */
export const LONG = 500;
export const DENSE_SHARE = 1 / 16;

// substitution.ts

/** An entry of a solution this small beside the right-hand side is dropped as rounding error. */
export const NEGLIGIBLE = 1e-14;
