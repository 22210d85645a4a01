// The tuned numbers of this part, by the file that reads each.

// barrier-parameter.ts

/** Free iterations go on while each lowers the violation or the objective by this part of the error. */
export const MARGIN = 1e-5;
/** The least that the probe may multiply the average gapₖzₖ by. */
export const LEAST_CENTRING = 1e-6;
/**
 * The safeguard's share of the infeasibility, and its largest multiple of that average, without and
 * with a shift.
 */
export const SAFEGUARD = 0.01;
export const CONVEX_SAFEGUARD = 0.1;
export const NONCONVEX_SAFEGUARD = 2;
/** μ need not fall below this, nor further than leaves this part of a negligible gain. */
export const SMALL_MU = 1e-9;
export const GAIN_SHARE = 0.05;
export const MOST_LOWERINGS = 6;
/** A fixed μ is lowered, to this part or by this power, once the error for it is within a multiple of it. */
export const DECREASE = 0.2;
export const SUPERLINEAR = 1.5;
export const SOLVED = 10;
export const LEAST_TO_BOUNDARY = 0.99;
/** Multipliers up to this large, on average, do not scale any error down. */
export const MODERATE_MULTIPLIER = 100;

// barrier.ts

/** A start is moved this far inside its bounds, relative to their size and to their distance apart. */
export const PUSH = 1e-2;
/** A square system has no central path to find, so a start that is inside all but stays. */
export const LEAST_PUSH = 1e-8;
/** A weak pull towards a lone bound keeps the barrier from driving its variable off to infinity. */
export const PULL = 1e-5;
/** No zₖ may differ from μ/gapₖ by more than this factor (Wächter and Biegler's (16)). */
export const LARGEST_DEVIATION = 1e10;
/** Resetting a slack may take this part of a gap. */
export const RESET_SHARE = 0.9;

// crossover.ts

/**
 * The predictor shrinks the gap of an active bound to less than this part, and leaves its
 * multiplier more.
 */
export const VANISHES = 0.5;

// entry.ts

/** A start that takes more steps than this to reach the linear rows is left to the simplex method. */
export const MAX_ITERATIONS = 60;
/** A barrier this weak leaves a start that is well inside all but where it is. */
export const MU = 1e-4;
/** What a linear variable's move costs beside a nonlinear one's. Newton's steps do not depend on where it starts. */
export const LINEAR_WEIGHT = 1e-4;
export const TO_BOUNDARY = 0.9;
/** A step this short shows gaps that are far too small for the way to go. They are widened at most so often. */
export const JAMMED = 1e-2;
export const REFLECTIONS = 4;

// filter-search.ts

// The constants of Wächter and Biegler's line search, with their values: γθ, γφ, ηφ, sθ, sφ and κsoc.
export const VIOLATION_MARGIN = 1e-5;
export const OBJECTIVE_MARGIN = 1e-8;
export const ARMIJO = 1e-8;
export const VIOLATION_POWER = 1.1;
export const SLOPE_POWER = 2.3;
export const CORRECTION_GAIN = 0.99;
export const MAX_CORRECTIONS = 4;
/** A step that promises a negligible gain may seem to lose this many times as much. */
export const NOISE = 100;
/** The search gives up at this part of its first step. */
export const SHORTEST = 1e-6;
/** In a square system the natural test damps the steps, until θ is so small that rounding may rule it. */
export const NO_LIMIT = 1e9;
export const NEARLY_SOLVED = 1e-6;

// interior.ts

/** After restoration μ is at least this, beside the objective's scale. */
export const LEAST_RESTART = 1e-3;
/** With no objective to weigh against, the bounds' first multipliers are small. */
export const WEAK_BARRIER = 0.01;
/** Restoration must leave at most this part of the violation. */
export const ENOUGH = 0.5;
/** An objective near zero is polished until the barrier costs this part of it, or next to nothing. */
export const POLISHED = 1e-6;
export const TINY = 1e-24;
/** A step this short, off the rows, is jammed against the bounds, and counts as this many poor ones. */
export const JAMMED_STEP = 1e-2;
export const JAM_WEIGHT = 2;
export const CREEPING_STEP = 0.5;
/** Far enough out, rounding hides any violation. So until the rows have held, x may grow only this much. */
export const RUNAWAY = 1e6;

// natural-monotonicity.ts

/** A variable's move is measured beside its size, or beside this if it is smaller. */
export const SMALLEST_SIZE = 1e-3;

// newton-system.ts

/** The backward error that refinement aims at, and the one past which the pivots are chosen more strictly. */
export const ACCURACY = 1e-7;
export const TOO_INACCURATE = 1e-5;
/** The part of their tolerance by which a step may miss the linear rows, and the solves that may go to mend it. */
export const ROW_SHARE = 0.1;
export const ROW_REFINEMENTS = 3;
/**
 * What is added to the diagonal for linear variables and for dependent rows, beside the objective's
 * scale.
 */
export const PRIMAL_REGULARIZATION = 1e-13;
export const DUAL_REGULARIZATION = 1e-10;

// objective.ts

/** The objective is measured in units that make its first gradient no larger than this. */
export const LARGEST_GRADIENT = 100;
/** The price ρ of a unit of violation. */
export const PRICE = 1000;

// restoration.ts

/** The error, beside ρ, at which the violations are at a minimum. */
export const CONVERGED = 1e-9;
/** What counts as nothing to gain, beside the sum of the violations. */
export const NEGLIGIBLE = 1e-9;

// strictness.ts

/** A Newton step this short, beside the variables and beside the step before, shows fast convergence. */
export const SETTLED = 1e-3;
export const FAST = 0.2;
/** The steps that may be taken, after the tests hold, to show it. They cost far less than a second look. */
export const MAX_EXTRA_STEPS = 4;
/** Up to this many variables, a second look is too cheap to do without. */
export const MOST_LOOKED_AT = 100;
