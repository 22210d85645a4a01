import { HEARTBEAT, type Sliced } from "../linalg/slices.js";
import type { Domain } from "./domain.js";
import { Row } from "./row.js";
import { PROBING_WORK } from "./tuning.js";

/** Savelsbergh's preprocessing, which tightens the domain and its rows in place. False if no point is left. */
export function* strengthen(domain: Domain): Sliced<boolean> {
  if (!domain.propagate()) return false;
  tightenCoefficients(domain);
  if (!(yield* probe(domain))) return false;
  tightenCoefficients(domain);
  domain.commit();
  return domain.rows.every((row) => isDivisible(row, domain));
}

/** Where a row holds whenever an integer is a step off its bound, that integer's coefficient can shrink. A big M does. */
function tightenCoefficients(domain: Domain): void {
  const { lower, upper, isInteger } = domain;
  for (const row of domain.rows) {
    if (row.lower > -Infinity && row.upper < Infinity) continue;
    const { index, values } = row;
    const sign = row.upper < Infinity ? 1 : -1;
    let limit = sign > 0 ? row.upper : -row.lower;
    const excess = -domain.least(row, -sign) - limit;
    if (!(excess > 1e-4)) continue;
    index.forEach((j, k) => {
      const a = sign * values[k];
      if (!isInteger[j] || Math.abs(a) <= (1 + 1e-4) * excess) return;
      const cut = a - Math.sign(a) * excess;
      values[k] -= sign * cut;
      limit -= cut * (a > 0 ? upper[j] : lower[j]);
    });
    if (sign > 0) row.upper = limit;
    else row.lower = -limit;
  }
}

/** Tries each binary both ways, and keeps what follows from either. */
function* probe(domain: Domain): Sliced<boolean> {
  const { lower, upper, isInteger } = domain;
  for (let j = 0; j < lower.length && domain.work < PROBING_WORK; j++) {
    if (!isInteger[j] || upper[j] - lower[j] !== 1) continue;
    const { mark } = domain;
    const [down, up] = [lower[j], upper[j]].map((value) => {
      domain.tighten(j, value, value);
      const implied =
        domain.propagate() &&
        new Map(domain.changedSince(mark).map((k) => [k, [lower[k], upper[k]]]));
      domain.undoTo(mark);
      return implied;
    });
    if (!down) domain.tighten(j, upper[j], Infinity);
    else if (!up) domain.tighten(j, -Infinity, lower[j]);
    else
      for (const [k, [low, high]] of down) {
        const other = up.get(k);
        if (other) domain.tighten(k, Math.min(low, other[0]), Math.max(high, other[1]));
      }
    if (!domain.propagate()) return false;
    if (j % 64 === 0) yield HEARTBEAT;
  }
  return true;
}

/** The step between the values that a sum of integers with these coefficients can take, or 0 if there is none. */
export function commonStep(coefficients: Iterable<number>): number {
  const list = [...coefficients];
  const scale = [1, 10, 100, 1000].find((own) =>
    list.every((a) => Math.abs(a * own - Math.round(a * own)) < 1e-9 && Math.abs(a) < 1e9),
  );
  const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
  return scale
    ? list.reduce((step, a) => gcd(Math.round(Math.abs(a) * scale), step), 0) / scale
    : 0;
}

/** Whether a row of integers can reach a value within its limits. Branching alone may never find that it cannot. */
function isDivisible({ index, values, lower, upper }: Row, { isInteger }: Domain): boolean {
  const step = index.every((j) => isInteger[j]) ? commonStep(values) : 0;
  return step === 0 || Math.ceil((lower - 1e-6) / step) <= Math.floor((upper + 1e-6) / step);
}
