// What crosses the border of the WebAssembly module: numbers, and objects and arrays as addresses.

import { Factor } from "./factor.js";
import { SymmetricMatrix } from "./matrix.js";
import { Multifrontal, Advance } from "./multifrontal.js";
import { type Int, type Ints, type Real, type Reals } from "./primitives.js";

export const enum IntArray {
  Start,
  Index,
  FirstPivot,
  RowStart,
  Children,
  Rows,
  PlaceInParent,
  PlaceOfEntry,
  PivotOrder,
}

export const enum RealArray {
  Diagonal,
  Values,
  Vector,
}

export const enum Tally {
  Negative,
  Zero,
  Nonzeros,
}

export const enum Factors {
  Lower = 1,
  Diagonal = 2,
  Upper = 4,
}

export function create(
  size: Int,
  entries: Int,
  fronts: Int,
  rows: Int,
  valueRoom: Int,
  rowRoom: Int,
  largestFront: Int,
  stackRoom: Int,
): Multifrontal {
  const factor = new Factor(size, valueRoom, rowRoom);
  return new Multifrontal(
    new SymmetricMatrix(size, entries),
    fronts,
    rows,
    entries,
    factor,
    largestFront,
    stackRoom,
  );
}

export function intArray(ldl: Multifrontal, which: IntArray): Ints {
  if (which === IntArray.Start) return ldl.matrix.start;
  if (which === IntArray.Index) return ldl.matrix.index;
  if (which === IntArray.FirstPivot) return ldl.firstPivot;
  if (which === IntArray.RowStart) return ldl.rowStart;
  if (which === IntArray.Children) return ldl.children;
  if (which === IntArray.Rows) return ldl.rows;
  if (which === IntArray.PlaceInParent) return ldl.placeInParent;
  return which === IntArray.PlaceOfEntry ? ldl.placeOfEntry : ldl.factor.order;
}

export function realArray(ldl: Multifrontal, which: RealArray): Reals {
  if (which === RealArray.Vector) return ldl.x;
  return which === RealArray.Diagonal ? ldl.matrix.diagonal : ldl.matrix.values;
}

export function tally(ldl: Multifrontal, which: Tally): Int {
  if (which === Tally.Nonzeros) return ldl.factor.nonzeros;
  return which === Tally.Negative ? ldl.front.negative : ldl.front.zero;
}

export function begin(ldl: Multifrontal, threshold: Real): void {
  ldl.begin(threshold);
}

export function advance(ldl: Multifrontal): Advance {
  return ldl.advance();
}

/** Solves with the factors that `stages` has the bits of. */
export function substitute(ldl: Multifrontal, stages: Int): void {
  if (stages & Factors.Lower) ldl.factor.solveLower(ldl.x);
  if (stages & Factors.Diagonal) ldl.factor.solveDiagonal(ldl.x, ldl.front);
  if (stages & Factors.Upper) ldl.factor.solveUpper(ldl.x);
}

export function refine(ldl: Multifrontal, accuracy: Real): Real {
  return ldl.solveAccurately(accuracy);
}
