// The tuned numbers of this part, by the file that reads each.

// feasible-curve.ts

/** With a residual that shrinks by less than this, the Jacobian is factorized where we are now. */
export const SLOW = 0.2;
/** Parts of the feasibility tolerance: the residual to aim for, and how far a row may drift. */
export const ACCURACY = 1e-4;
export const DRIFT = 0.05;
/** How often a trial may be cut back to a bound before it is evaluated. */
export const MAX_CUTS = 3;

// grg.ts

/** Multiples of the feasibility tolerance: where phase 1 stops reporting, and where it ends. */
export const NEARLY_FEASIBLE = 100;
export const POLISHED = 1e-3;
export const MAX_POLISHING_STEPS = 30;
/** A variable leaves its bound once its gain is this many times the superbasics' gradient. */
export const RELEASE = 2;

// metric.ts

/** One update may shrink the whole of R by the root of this at most. */
export const LARGEST_SHRINK = 0.5;

// minos.ts

/** MINOS's own default for the iterations on one subproblem. */
export const DEFAULT_MINOR_ITERATIONS = 40;
/** The linearization is not trusted to meet the rows by a move of more than this part of x. */
export const TRUSTED_MOVE = 0.5;
/** What is left of the gap when a subproblem ends, under partial completion and at the most. */
export const PARTIAL_COMPLETION = 0.1;
/** Under full completion, the part of the optimality tolerance that a subproblem aims for. */
export const FULL_COMPLETION = 0.3;

// projected-lagrangian.ts

/** ρ rises and falls by this factor. */
export const PENALTY_FACTOR = 10;

// subspace.ts

/** Up to this many superbasics, the dense factor saves more iterations than it costs. */
export const DEFAULT_HESSIAN_DIMENSION = 500;
/** A step that moves x by less than this only changes the partition, and needs no evaluation. */
export const NEGLIGIBLE_MOVE = 1e-11;
