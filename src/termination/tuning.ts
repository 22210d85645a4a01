// The tuned numbers of this part, by the file that reads each.

// confirmation.ts

/** The part of the sum of violations that a second look must remove. */
export const LEAST_REMOVED = 1e-6;
/** The gain that may be left on a kink or in noise: the whole optimality tolerance, and a few times that noise. */
export const ROUGH_GAIN = 10;
export const NOISE_MULTIPLE = 10;

// feasibility.ts

/** Within this part of the feasibility tolerance, a row is on its bound as nearly as steps can put it. */
export const ON_BOUND = 1e-3;

// fit-look.ts

/** A probe changes the sum of squares by this part, or by this many times its rounding error. */
export const PROBE = 1e-6;
export const ABOVE_ROUNDING = 1e4;
/**
 * It may move a parameter by at most this part of its size or of 1, since the curvature is meant to
 * be local.
 */
export const LONGEST = 0.1;
/** The least pivot that counts as positive, where the model's is 1. */
export const DEFINITE = 0.05;

// fit-verdicts.ts

/** Forward differences give way to central ones once a full step foresees less than this part of the sum. */
export const FIT_VERDICTS_NEAR = 1e-8;
/** A parameter that has shrunk to this part of its largest value adds no less to the rounding error. */
export const FIT_VERDICTS_SHRUNK = 1e-3;
/** Up to this many parameters, a look by values takes fewer evaluations than the general one. */
export const FEW_PARAMETERS = 40;
/** A stalled fit is optimal if what it foresees is within this many times the rounding error. */
export const FIT_VERDICTS_NEAR_MISS = 100;

// history.ts

/** Far enough out, rounding explains any violation. So the terms of a row may grow only by this much. */
export const TERMS_GROWTH = 1e3;

// measures.ts

/** Where a constraint qualification fails, multipliers grow without limit. They count up to this many gradients. */
export const MODERATE_MULTIPLIER = 1e3;

// optimality-test.ts

/** The part of the optimality tolerance that the gain left may be, beside the objective's scale. */
export const GAIN_SHARE = 0.1;
/** An objective near zero is measured against this part of a unit gradient instead. */
export const SMALLEST_SCALE = 0.005;
/** Iterations spent on polishing a point that passes. One that still makes progress counts a tenth. */
export const MAX_POLISHING = 10;
/** What polishing leaves: a gain and a gap beside the objective, and a violation beside its row. */
export const POLISHED_OBJECTIVE = 1e-6;
export const POLISHED_GAP = 2e-5;
export const POLISHED_ROW = 1e-3;
/** No gain is small beside a minimum of zero. An objective that has shrunk by this factor is one. */
export const VANISHED = 1e-18;
/** A gap this small beside the objective, or the reverse, stays so under any likely rescaling. */
export const WELL_SEPARATED = 1e-3;
/** A gap within this many tolerances is nearly none, and the violations may buy this many negligible gains. */
export const NEARLY = 25;
export const BOUGHT = 100;

// program-solution.ts

/** However large the multipliers elsewhere, a reduced gradient must be this small beside its own terms. */
export const OWN_TERMS = 1e-3;
/** Beside its own terms, and beside the largest multiplier, a reduced gradient this small is rounding. */
export const OWN_NOISE = 1e-9;
export const COMMON_NOISE = 1e-12;

// ray.ts

/** Each point on the ray is this many times as far out as the last, so that a few reach infinity. */
export const RAY_GROWTH = 10;
/** Each step along the ray must gain at least this part of what the one before did, as −log x does. */
export const LEAST_RATIO = 0.5;

// second-look/bundle.ts

/** How far from x to sample, relative to the variables. Noise blurs whatever is nearer than the second. */
export const RADII = [1e-7, 1e-5, 1e-3];
/** The step of a difference at a sample, beside the radius. A longer one would reach across the kink. */
export const DIFFERENCE = 1e-3;
/** It takes about two gradients for each free direction, so it is for few of them. */
export const MOST_DIRECTIONS = 30;
/** A convex combination of gradients this short, beside the longest of them, is zero. */
export const ENCLOSED = 1e-5;

// second-look/critical-cone.ts

/** A multiplier below this many optimality tolerances, beside its terms, does not hold its bound. */
export const WEAK = 10;
/** Nor does one whose bound is further away than this part of the variable's size. */
export const CRITICAL_CONE_NEAR = 1e-2;
/** A basic variable that moves this little beside the others does not block them. */
export const NEGLIGIBLE_RATE = 1e-9;

// second-look/prober.ts

/** A third derivative to allow for, so that x³ is not taken to be curved at 0. */
export const THIRD_DERIVATIVE = 10;
/** Below this, the rounding of x would spoil a probe. */
export const SHORTEST = 1e-13;
/** A bound may cut a probe to this part of its length before it is bent instead. */
export const PROBER_LEAST_PART = 0.1;
/** Bending a probe takes a QP, so with more variables than this a look bends only a few. */
export const CHEAP_TO_BEND = 200;
export const FEW_BENDS = 2;
export const MAX_ATTEMPTS = 4;

// second-look/ritz.ts

/** A direction with less than this part outside those before it would only magnify their errors. */
export const LEAST_NOVELTY = 0.05;
/** The relative error of a product that the asymmetry of the matrix may fail to show. */
export const HIDDEN_ERROR = 1e-6;

// second-look/second-look.ts

/** A look takes this many probes at the least, or half as many as the run took iterations, up to a limit. */
export const FEWEST_PROBES = 10;
export const MOST_PROBES = 40;
/** Products with an exact Hessian cost no evaluations, so it takes more of them. */
export const EXACT_PROBES = 24;
/** Directions in a row that add nothing, after which the cone is taken to be spanned. */
export const MAX_MISSES = 3;
/** Beside a unit gradient, a curvature this small may hide higher terms, as it does near 0 for x³. */
export const SOFT = 1e-2;
/** The first step along a direction with no minimum in sight, relative to the variables, and the longest. */
export const FIRST_STEP = 0.1;
export const LONGEST_FIRST_STEP = 100;
/** That step is long enough to gain this part of what counts, if the slope holds. */
export const VISIBLE = 1e-3;
/** More flat directions than this are walked together. */
export const MOST_FLAT = 4;
/** How many directions of negative curvature, and how many idle variables, are tried. */
export const MOST_TRIED = 3;
/** A variable whose size, in the user's units, is below this may have been shrunk by mistake. */
export const SECOND_LOOK_SHRUNK = 1e-4;
/** A variable is on a plateau if its derivatives are within this many times the least gain. */
export const PLATEAU = 10;
/** Such a variable is tried at these parts of its value, where it may matter again. */
export const WAYS_BACK = [0.1, 0.01];

// second-look/walk.ts

/** A step that gains is tried again this much longer, and one that does not this much shorter. */
export const WALK_GROWTH = 4;
export const RETREAT = 0.1;
export const MAX_GROWTHS = 40;
export const MAX_RETREATS = 5;
/** Newton steps that may bring a trial point back to the rows. */
export const MAX_CORRECTIONS = 8;
/** Where a bound cuts the first step to less than this, the direction is bent along that bound. */
export const WALK_LEAST_PART = 0.5;

// termination.ts

/** Forward differences give way to central ones once the gap is this small. */
export const NEAR_SOLUTION = 1e-4;
/** An end within this multiple of the tolerances is inaccurate rather than a failure. */
export const TERMINATION_NEAR_MISS = 100;
/** Under a limit on superbasics, a step that promises less than this, relatively, is the last. */
export const EXHAUSTED_GAIN = 1e-10;
/** An objective below this is tested for unboundedness, and again whenever it has grown by the factor. */
export const HUGE_OBJECTIVE = 1e15;
export const HUGE_FACTOR = 1e3;
/** An objective is levelling off if doubling x would gain less than this part of its fall so far. */
export const LEVEL = 1e-6;
/** A search that has to cut its step this short casts doubt on forward differences. */
export const MISLEADING_STEP = 1e-3;
/** Iterations in a row that foresee no gain above rounding, after which estimated gradients are spent. */
export const MAX_BLIND_STEPS = 2;
