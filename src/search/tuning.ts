// The tuned numbers of this part, by the file that reads each.

// branching.ts

/** A variable is tried by strong branching until each side has been seen this often. */
export const RELIABLE = 2;
/** Strong branching stops after so many candidates in a row that are no better, or once it has this share of the effort. */
export const LOOKAHEAD = 6;
export const STRONG_SHARE = 0.4;
export const LEAST_GAIN = 1e-6;

// cuts/cut-maker.ts

/** The least violation of a cut over its length, and the widest ratio of its entries. */
export const LEAST_EFFICACY = 1e-4;
export const WIDEST_RANGE = 1e6;

// cuts/knapsack.ts

// Cuts from one inequality Σ aₖzₖ − s ≤ b, in whole numbers 0 ≤ zₖ ≤ uₖ and a continuous s ≥ 0.

/** The fraction of the scaled b must be this far from 0 and from 1. */
export const LEAST_FRACTION = 0.01;
export const MOST_DIVISORS = 8;

// cuts/separator.ts

/** The rows that one aggregation may join, and the rows of the tableau that one round tries. */
export const LONGEST_PATH = 6;
export const MOST_TABLEAU_ROWS = 200;
/** The entries that each kind of cut may visit in a round. */
export const ROUND_WORK = 2e5;
/** Of two cuts whose cosine is above this, only the deeper is taken. */
export const PARALLEL = 0.8;
/** A cut may have this many entries, and this part of the variables more. */
export const SHORT_CUT = 50;
export const DENSEST = 0.2;

// domain.ts

/** Within this of a whole number, a value counts as one until the point is checked. */
export const WHOLE = 1e-6;
/** A row that is missed by less than this, relatively, rules nothing out. */
export const LEEWAY = 1e-6;
/** A continuous bound is tightened only by this part of its range, or else the gains could be endless. */
export const LEAST_TIGHTENING = 0.05;
/** An implied bound beyond this is mostly rounding. One propagation visits each row about so often at most. */
export const LARGEST_IMPLIED = 1e9;
export const MOST_VISITS = 10;

// heuristics.ts

/** The share of the effort that heuristics get, with an incumbent and without. */
export const SHARE = 0.1;
export const EARLY_SHARE = 0.4;
/** A neighbourhood is searched if this part of the integers is fixed in it, for so many nodes. */
export const LEAST_FIXED = 0.3;
export const NEIGHBOURHOOD_NODES = 150;

// incumbent.ts

/** The choices of integers whose outcomes are remembered. */
export const MOST_REMEMBERED = 1e4;

// linear-shop.ts

/** The rounds of cuts at the root. They end early once three have gained less than this part of all before. */
export const MOST_CUT_ROUNDS = 40;
export const STALLED = 0.01;
/** The iterations that strong branching gets beyond its share. */
export const STRONG_ITERATIONS = 5000;
/** Tangents at fractional points are added down to this depth, where they are missed by this much. */
export const TANGENT_DEPTH = 3;
export const FAR_MISSED = 1e-3;
/** A tangent is dropped once it has been slack at so many changes of the LP in a row. */
export const OLDEST_TANGENT = 30;

// lp-relaxation.ts

/** The iterations of a hasty solve, and those of any other for each variable and row. */
export const HASTY_ITERATIONS = 25;
export const NODE_ITERATIONS = 10;
export const LP_FEASIBILITY = 1e-8;
export const LP_OPTIMALITY = 1e-7;

// nlp-relaxation.ts

/** The major iterations that a node gets, beyond one for each variable. */
export const NODE_MAJORS = 100;

// outer-approximation.ts

/** A tangent is of use at a solution if its row is this near its limit, and elsewhere if it is missed by this, relatively. */
export const NEARLY_ACTIVE = 1e-3;
export const MISSED = 1e-6;
/** An entry this small beside the largest of a tangent is moved into its limit. */
export const SMALLEST_ENTRY = 1e-9;

// search.ts

/** The open nodes that a search may hold: some hundreds of megabytes. */
export const MOST_OPEN_NODES = 2e6;
/** The solves that strong branching gets beyond its share, where each node is a nonlinear problem. */
export const STRONG_SOLVES = 50;
/** A function of fewer variables than this is short, however small the problem. */
export const SHORT_FUNCTION = 10;
/** A line of progress follows once the nodes have grown by this part, and by this many. */
export const REPORT_GROWTH = 0.1;
export const REPORT_NODES = 100;

// strengthen.ts

/** The entries that probing may visit. */
export const PROBING_WORK = 5e6;

// tree.ts

/** A plunge goes on while its bound is within this part of the way from the least bound to the cutoff. */
export const PLUNGE = 0.35;
/** How often one node is solved again for new tangents. */
export const MOST_ROUNDS = 20;
/** The numbers that the starts of the open nodes may hold in all. Later nodes go without. */
export const MOST_SAVED = 2e7;
