/**
 * Records that a method leaves for the logs and the warnings. Unlike events they never pause it,
 * and the costly ones are made only for a host that wants statistics.
 */
export type Note =
  | FactorNote
  | CrashNote
  | ScalesNote
  | DerivativeNote
  | HessianNote
  | WarningNote
  | MethodNote
  | UndefinedNote;

/** What a method needs from the code that drives it. */
export interface Host {
  /** How many requests a batch may hold. */
  readonly width: number;
  readonly wantsStatistics: boolean;
  /**
   * False if no log, callback, clock or signal needs to hear of iterations, which may then pass in
   * silence.
   */
  readonly wantsIterations: boolean;
  /** False if none of those reads the figures of a major iteration. */
  readonly wantsFigures?: boolean;
  note(note: Note): void;
}

/** Why B was factorized, by E04VHF's codes. */
export const enum Demand {
  First = 0,
  Frequency = 1,
  Fill = 2,
  Residual = 10,
  Unstable = 11,
}

export interface FactorNote {
  readonly kind: "factor";
  /** B itself, or (B S)ᵀ in order to choose B. */
  readonly matrix: "B" | "BS";
  readonly number: number;
  readonly demand: Demand;
  /** The variables in B, of which those below `n` are not slacks. */
  readonly basic: Int32Array;
  readonly rows: number;
  readonly cols: number;
  readonly rank: number;
  readonly entries: number;
  readonly largestEntry: number;
  readonly lengthL: number;
  readonly lengthU: number;
  readonly largestL: number;
  readonly largestU: number;
  readonly largestPivot: number;
  readonly smallestPivot: number;
  readonly pivoting: "partial" | "rook" | "complete";
  readonly factorTolerance: number;
  /** The order of what the singletons left, and of the part of that which was taken as dense. */
  readonly nucleus: number;
  readonly dense: number;
}

/** The makeup of the basis that a crash chose. */
export interface CrashNote {
  readonly kind: "crash";
  /** Slacks that were wanted in B, and those that fill in for rows that found no column. */
  slacks: number;
  pad: number;
  free: number;
  preferred: number;
  /** The other columns, by whether they have one, two or more entries. */
  unit: number;
  double: number;
  triangle: number;
}

/** The standard form's scales are now final. */
export interface ScalesNote {
  readonly kind: "scales";
  /** Those that a transformed problem has, in the place of the form's own. */
  readonly scales?: Float64Array;
}

/** One derivative of f beside its estimate, in the user's units and with indices from 0. */
export interface DerivativeNote {
  readonly kind: "derivative";
  readonly row: number;
  /** −1 in the cheap test, which moves all variables at once. */
  readonly variable: number;
  readonly given: number;
  readonly estimate: number;
  /** "ok" is noted only for a host that wants statistics. "wrong" ends the run. */
  readonly verdict: "ok" | "doubtful" | "wrong";
}

/** An entry of the Lagrangian's Hessian that differences of G do not bear out, in the user's terms. */
export interface HessianNote {
  readonly kind: "hessian";
  readonly row: number;
  readonly column: number;
  readonly given: number;
  readonly estimate: number;
}

/** A sign that the run may not be what the user thinks. `report/warnings.ts` explains each kind. */
export interface WarningNote {
  readonly kind: "warning";
  readonly about:
    | "fixed-variable"
    | "flat-function"
    | "flat-objective"
    | "coarse-function"
    | "dropped-row"
    | "plateau"
    | "memory"
    | "no-covariance"
    | "sparse-path";
  /** The variable or row, by the user's index from 0. */
  readonly index: number;
}

/** A point at which the user's functions failed, in the user's terms. */
export interface UndefinedNote {
  readonly kind: "undefined";
  readonly x: Float64Array;
  /**
   * A row that is at fault, or −1 if the point was rejected. Where its `value` is finite, a
   * derivative is not.
   */
  readonly row: number;
  readonly value: number;
}

export type MethodName = "SQP" | "Interior" | "Levenberg-Marquardt" | "MINOS" | "GRG";

/** The method that the run starts with, or is handed over to. */
export interface MethodNote {
  readonly kind: "method";
  readonly name: MethodName;
}
