import type { Sliced } from "../linalg/slices.js";
import { SparseLdl } from "./ldl.js";
import { analyse, orderByDegree } from "./symbolic.js";

/** What is added to a unit diagonal, so that rounding does not make a singular matrix indefinite. */
const ROUNDING_SHIFT = 1e-10;

/** Whether `sign` times a symmetric matrix, given by one triangle or both, has no negative eigenvalue. */
export function* isSemidefinite(
  { rows, cols, values }: Readonly<Record<"rows" | "cols" | "values", ArrayLike<number>>>,
  sign: number,
): Sliced<boolean> {
  const entries = Array.from(values, (_, e) => e).filter((e) => values[e] !== 0);
  const diagonal = new Map(
    entries.filter((e) => rows[e] === cols[e]).map((e) => [rows[e], sign * values[e]]),
  );
  const isPositive = (j: number): boolean => (diagonal.get(j) ?? 0) > 0;
  if (!entries.every((e) => isPositive(rows[e]) && isPositive(cols[e]))) return false;
  const place = new Map([...diagonal.keys()].map((j, k) => [j, k]));
  const key = (e: number): number =>
    Math.min(rows[e], cols[e]) * 2 ** 26 + Math.max(rows[e], cols[e]);
  const pairs = [
    ...new Map(entries.filter((e) => rows[e] !== cols[e]).map((e) => [key(e), e])).values(),
  ];
  if (pairs.length === 0) return true;
  const placed = (of: ArrayLike<number>): Int32Array =>
    Int32Array.from(pairs, (e) => place.get(of[e]) ?? 0);
  const ldl = new SparseLdl(
    yield* analyse(yield* orderByDegree(place.size, placed(rows), placed(cols))),
  );
  ldl.diagonal.fill(1 + ROUNDING_SHIFT);
  pairs.forEach((e, k) => {
    const size = Math.sqrt((diagonal.get(rows[e]) ?? 1) * (diagonal.get(cols[e]) ?? 1));
    ldl.values[ldl.analysis.slot[k]] = (sign * values[e]) / size;
  });
  return (yield* ldl.factorize(0.01)).negative === 0;
}
