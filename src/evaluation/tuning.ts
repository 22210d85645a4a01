// The tuned numbers of this part, by the file that reads each.

// differences.ts

/** Where the user has set no central interval, it may be cut to a tenth this often. */
export const MAX_CUTS = 2;
/** The powers of ten by which a step grows where f did not change, and the most that noise may ask for. */
export const LENGTHENINGS = [2, 4];
export const LONGEST_LEVEL = 4;
/** Steps follow this multiple of the distance over which curvature changes a function by its own size. */
export const DIFFERENCES_CURVED_LENGTHS = 10;
/** A step this much longer than the curvature allows is taken again. */
export const FAR_TOO_LONG = 30;
export const MAX_RETAKES = 4;
export const LARGEST_CHANGE = 100;
/** No step is shorter than this part of its variable, or than this. */
export const SHORTEST_RELATIVE = 1e-13;
export const SHORTEST = 1e-20;

// fit-lengths.ts

/** A step need be no shorter than for a parameter that makes up this part of the residuals' terms. */
export const SHARE = 1e-2;
/** Steps follow this multiple of the distance over which a column changes by its own size. */
export const FIT_LENGTHS_CURVED_LENGTHS = 10;
/** A difference is taken again if its step was off by this factor. */
export const FAR_OFF = 1e3;
/** A step that changed nothing grows by this factor, up to the length 1, or from zero to this length. */
export const GROWTH = 1e5;
export const LONGEST_FROM_ZERO = 1e15;

// noise.ts

/** The points in a table of differences, the first spacing and the factor between the spacings. */
export const POINTS = 8;
export const FIRST_SPACING = 1e-6;
export const WIDENING = 100;
export const MAX_TABLES = 3;
/** How far from the point a second table begins, relative to the variables. */
export const ASIDE = 1e-3;
/** Two estimates of the same noise are within this factor. */
export const NOISE_AGREEMENT = 4;

// stencil.ts

/** Where f is undefined, the step turns round; after that, it shrinks by this factor too. */
export const STENCIL_RETREAT = 0.1;
export const STENCIL_MAX_ATTEMPTS = 6;

// structure.ts

/**
 * How far the base points lie from the start, as a part of each variable's reach. The near one is
 * safe from terms that explode and drown the others; the far one, on the other side, wakes products
 * of many small factors.
 */
export const DISTANCES = [0.02, -0.3];
/** The step from a base point, likewise. It is long, so that rounding hides no dependence. */
export const STEP = 0.5;
/** Where f is undefined, a move changes direction; after that, it shrinks by this factor too. */
export const STRUCTURE_RETREAT = 0.1;
export const STRUCTURE_MAX_ATTEMPTS = 12;

// verify.ts

/** A derivative this close to any estimate, relatively, is right. */
export const VERIFY_AGREEMENT = 1e-3;
/** One this far from estimates that agree with each other is wrong; in between, it is doubtful. */
export const DISAGREEMENT = 0.1;
/** A suspect is tried again with these multiples of the step, since any one may suit f badly. */
export const RETRIALS = [-1, 30, -30, 1e3, -1e3, 1 / 30, -1 / 30, 1e-3, -1e-3];
