// The tuned numbers of this part, by the file that reads each.

// circuit.ts

/** A weight in a proof that is this small beside its own terms is rounding. */
export const NO_WEIGHT = 1e-9;

// lagrangian.ts

/** A difference begins at this part of its variable. It grows tenfold until curvature shows above rounding, at most to the second. */
export const FIRST_STEP = 1e-4;
export const LONGEST_STEP = 1e-2;
export const CLEAR_OF_ROUNDING = 1e-10;
/** The most nonlinear variables whose Hessian is found by differences. */
export const MOST_DIFFERENCED = 2000;

// parameter-step.ts

/** A parameter below this may be small by its units, or by chance. */
export const SMALL = 1e-3;

// ranging.ts

/** An entry of the scaled tableau below this is rounding. */
export const NO_ENTRY = 1e-10;

// symmetric-system.ts

/** The passes of Ruiz's equilibration. */
export const EQUILIBRATIONS = 8;
