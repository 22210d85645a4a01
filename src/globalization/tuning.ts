// The tuned numbers of this part, by the file that reads each.

// first-point.ts

/** How far from an undefined start to look for a defined one, relative to the size of x. */
export const NUDGES = [1e-6, 1e-3, 1e-1];

// line-search.ts

/**
 * How many tolerances a trial may be off the linear rows, unless its step is below this part of the
 * first.
 */
export const DRIFT = 10;
export const DEEP_CUT = 1e-3;
/** With no penalty yet, only this keeps the first steps near the feasible region. */
export const DEFAULT_VIOLATION_LIMIT = 10;
/** A jump of more than this part of the first objective is no rounding error. */
export const CREDIBLE_NOISE = 1e-10;
/** A search starts over if it finds more noise than was known, or ends where there is no gradient. */
export const MAX_ATTEMPTS = 5;

// path.ts

/**
 * The steps in which each variable has a limit of its own. The very first moves none by more than
 * its size.
 */
export const CAUTIOUS_STEPS = 5;

// progress-monitor.ts

/** A relative decrease that is more than polishing, and one that is more than rounding. */
export const REAL_GAIN = 1e-8;
export const PROGRESS_MONITOR_LEAST_GAIN = 1e-13;
/** So many steps in a row that gain nothing, or that the method calls poor, count as a failed search. */
export const MAX_POOR_STEPS = 10;
/** So many damped steps, this far from feasible, that do not halve the violation make it the only aim. */
export const MAX_DAMPED_STEPS = 30;
export const FAR_FROM_FEASIBLE = 1e-4;
/** A run that meets a limit after this many iterations with no progress was going nowhere. */
export const NOWHERE = 15;

// recovery.ts

/** How far to move off a minimum of the violations, relative to x, each time before believing it. */
export const PERTURBATIONS = [1e-2, 0.3];
/** Hessian resets to try before a real gain is needed to earn more. */
export const MAX_RESETS = 2;

// restoration.ts

/** The first elastic weight allows a step this many times as long as x. */
export const FIRST_WEIGHT = 100;
/** A step this short shows that the linearization was trusted too far, or the weight is too high. */
export const SHORT_STEP = 0.1;
export const SHORT_ELASTIC_STEP = 1e-3;
/** So many steps in a row that each remove less than this part of the violation are a standstill. */
export const RESTORATION_LEAST_GAIN = 1e-6;
export const MAX_IDLE_STEPS = 5;
/** A step that reaches the rows that are all but active, and hardly any others. */
export const PRICING_STEP = 1e-2;
/** The cost has the size of the violations, however small those are. */
export const OPTIMALITY_TOLERANCE = 1e-12;

// step-search.ts

/** The part of the predicted decrease that a step must achieve. */
export const SUFFICIENT_DECREASE = 1e-4;
/** The least and the most by which a step that was too short grows. */
export const MIN_GROWTH = 2;
export const MAX_GROWTH = 10;
/** A tolerance from here up asks for no accuracy, so a step past the minimum is taken as it is. */
export const LAX = 0.9;
export const MAX_TRIALS = 30;
