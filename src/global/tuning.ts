// The tuned numbers of this part, by the file that reads each.

// design.ts

/** Latin hypercubes to choose among: more spread the points better, at a cost that grows as count². */
export const DRAWS = 50;
export const LARGEST_COMPARED = 300;

// focus.ts

/** The half-width of a new trust region, and those at which the best valley and the others are left. */
export const FIRST_RADIUS = 0.15;
export const LAST_RADIUS = 3e-4;
export const LAST_RADIUS_ELSEWHERE = 0.02;
/** Trials this close, times the root of the dimension, are taken to lie in one valley. */
export const VALLEY = 0.12;
/**
 * A valley must yield this much of the surface's height in each stint, of this many steps or one
 * for each axis.
 */
export const LEAST_GAIN = 0.1;
export const STINT = 10;

// interpolation.ts

/** A point with less room than this adds nothing but rounding error. */
export const LEAST_ROOM = 1e-13;

// rbf.ts

/** Points closer than this in the cube are one point. */
export const SAME_POINT = 1e-7;
/** A step this short, beside the trust region or a stride, is not worth a sample. */
export const CREEP = 0.25;

// rectangles.ts

/** A rectangle must promise to beat the best value by this part of it, which stops endless polishing. */
export const LEAST_PROMISE = 1e-4;
/** Sides of 3⁻³⁰ are lost in rounding. */
export const DEEPEST = 30;

// surrogate.ts

/** The surrogate is only a guide, so its minimum need not be found exactly. */
export const MAX_DESCENT_STEPS = 100;
export const MAX_REPAIR_SWEEPS = 20;

// target.ts

/** Multiplications to spend on choosing one point, and the least and most calls that they may buy. */
export const WORK = 1.4e7;
export const CALLS = [200, 1000];
