// The tuned numbers of this part, by the file that reads each.

// placement.ts

/** The relative error of a linear row, which we compute ourselves: some tens of roundings. */
export const LINEAR_PRECISION = 1e-14;

// scaling/geometric.ts

/** Geometric scaling gains next to nothing after this many. */
export const MAX_PASSES = 10;
/** An entry this small beside the largest of its row or column would drag the scale far off. */
export const DAMPING = 1e-6;
export const EXTREME_CURVATURE = 1e6;

// scaling/scaling.ts

/** A variable is left alone while its apparent size is between these. BFGS learns that much. */
export const SMALLEST_VARIABLE = 1e-4;
/** No quantity is this small in units that people use, and the powers of such a scale would underflow. */
export const AS_GOOD_AS_ZERO = 1e-45;
export const LARGEST_VARIABLE = 1e4;
/** Bounds up to this wide around a zero start are more often a formality than a sign of size. */
export const WIDEST_LOOSE_BOX = 1e7;
/** Bounds this wide stand for infinity. */
export const WIDEST_BOX = 1e15;
/** Likewise a row, by its largest derivative. */
export const SMALLEST_ROW = 1e-4;
export const LARGEST_ROW = 10;
