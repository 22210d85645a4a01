import { Sliced } from "../linalg/slices.js";
import { PlainProblem } from "./plain-problem.js";
import type { Coordinates, Pattern, Problem } from "./problem.js";

/** Consecutive rows with the same variables. G holds them variable by variable, from `firstEntry` on. */
export interface RowBlock {
  readonly firstRow: number;
  readonly count: number;
  readonly firstEntry: number;
  readonly variables: readonly number[];
}

/**
 * What lies behind an `evaluate` that the user did not write, so that messages can speak of what
 * they did.
 */
export type Provenance =
  | {
      readonly kind: "functions";
      /** Such as `constraints[2].value(x)`. */
      callOf(row: number): string;
    }
  | {
      readonly kind: "formulas";
      /** The operation that leaves a row, or else its derivative, undefined at x: such as `log(-2)`. */
      faultAt(row: number, x: Float64Array, parameters: Problem["parameters"]): string | undefined;
      /** A row that is not smooth, and the function that makes it so. */
      kink(): { row: number; operation: string } | undefined;
      /** If some rows are over columns: the pattern that `evaluate` fills, and its blocks in order. */
      inBlocks?(): { G: Pattern; blocks: RowBlock[] };
    };

/** A problem whose first variables and rows are the user's, and whose functions are smooth. */
export interface SmoothVersion {
  problemFor(user: PlainProblem, wantsHessian: boolean): PlainProblem;
  /** The added variables at the user's x, and how far each added row is from its limit. */
  lift(x: ArrayLike<number>): { x: number[]; F: number[] };
}

/** How to solve formulas with kinks, for one run's sense, limits and parameters. */
export interface Reformulation {
  /** It is absent if every kink is left as it is. */
  readonly smooth?: SmoothVersion;
  /** Whether no kink is left that a thorough one would rewrite, and if not, whether x is at one of those. */
  readonly isFinal: boolean;
  isNearCorner(x: ArrayLike<number>): boolean;
}

export interface Smoother {
  /** Nothing if there is no kink that matters. */
  reformulate(problem: PlainProblem, isThorough: boolean): Reformulation | undefined;
}

/** What can be shown of a problem without its integers. */
export interface Shape {
  readonly isConvex: boolean;
  /** The objective's f as ½xᵀQx + Ax + a constant, if that is all that is nonlinear. */
  readonly quadratic?: {
    readonly Q: Coordinates;
    readonly A: Coordinates;
    readonly constant: number;
  };
}

/** For the `evaluate` of formulas that may be solved with integers. */
export const SHAPES = /* @__PURE__ */ new WeakMap<
  object,
  (problem: PlainProblem) => Sliced<Shape>
>();

/** By the function, since a program that replaces it has written an `evaluate` after all. */
export const PROVENANCES = /* @__PURE__ */ new WeakMap<object, Provenance>();

export function provenanceOf({ evaluate }: Problem): Provenance | undefined {
  return evaluate && PROVENANCES.get(evaluate);
}

/** Whether the library worked out the derivatives, so that no fault in them is the user's to mend. */
export function hasExactDerivatives(problem: Problem): boolean {
  return (
    provenanceOf(problem)?.kind === "formulas" &&
    !WITH_OWN_GRADIENTS.has(problem.evaluate ?? problem)
  );
}

/** The `evaluate` of formulas that call a function whose gradient the user wrote. */
export const WITH_OWN_GRADIENTS = /* @__PURE__ */ new WeakSet<object>();

/**
 * The typical sizes that a model's file gives its variables and then its rows, or zero for none. They
 * go by the pattern G, which outlives a copy of the problem.
 */
export const ADVISED_SIZES = /* @__PURE__ */ new WeakMap<object, Float64Array>();
