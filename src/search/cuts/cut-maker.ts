import { isFractional } from "../branching.js";
import type { Domain } from "../domain.js";
import type { LpRelaxation } from "../lp-relaxation.js";
import { Row } from "../row.js";
import { coverCut, roundingCut } from "./knapsack.js";
import { LEAST_EFFICACY, WIDEST_RANGE } from "../tuning.js";

/** x ≤ slope · y + constant, or ≥, for an integer y. */
interface VariableBound {
  readonly y: number;
  readonly slope: number;
  readonly constant: number;
}

/** A quantity that is never negative: `sign` times a variable or a row, less a bound that may have an integer in it. */
interface Gap extends VariableBound {
  readonly of: number | Row;
  readonly sign: number;
  readonly value: number;
}

export interface Cut {
  readonly row: Row;
  readonly efficacy: number;
}

/** A sparse vector under construction. */
class Sum {
  readonly values: Float64Array;
  index: number[] = [];

  constructor(size: number) {
    this.values = new Float64Array(size);
  }

  add(j: number, value: number): void {
    if (this.values[j] === 0) this.index.push(j);
    this.values[j] = this.values[j] + value || 1e-100;
  }

  addRow({ index, values }: Row, weight: number): void {
    for (let k = 0; k < index.length; k++) this.add(index[k], weight * values[k]);
  }

  clear(): void {
    for (const j of this.index) this.values[j] = 0;
    this.index = [];
  }
}

/** Makes a cut from a weighted sum of rows, by writing that as a knapsack in the distances from the nearest bounds. */
export class CutMaker {
  private readonly sum: Sum;
  /** For each continuous variable, those above it and those below it. */
  private readonly variableBounds: VariableBound[][];
  /** For each variable, those from below and from above, as far as they are known. */
  private readonly gaps: (Gap | undefined)[];
  private readonly isWholeRow = new Map<Row, boolean>();
  /** The entries that it has visited. */
  work = 0;

  constructor(
    private readonly lp: LpRelaxation,
    private readonly domain: Domain,
    /** The most entries that a cut may have. */
    readonly longest: number,
  ) {
    const { isInteger, rows } = domain;
    this.sum = new Sum(isInteger.length);
    this.gaps = new Array<Gap | undefined>(2 * isInteger.length).fill(undefined);
    this.variableBounds = Array.from({ length: 2 * isInteger.length }, () => []);
    for (const { index, values, lower, upper } of rows) {
      if (index.length !== 2 || isInteger[index[0]] === isInteger[index[1]]) continue;
      const k = isInteger[index[0]];
      for (const [limit, sign] of [
        [upper, 1],
        [lower, -1],
      ]) {
        const bound = {
          y: index[1 - k],
          slope: -values[1 - k] / values[k],
          constant: limit / values[k],
        };
        if (Number.isFinite(limit))
          this.variableBounds[2 * index[k] + +(sign * values[k] < 0)].push(bound);
      }
    }
  }

  /** After the LP has been solved again. */
  renew(): void {
    this.gaps.fill(undefined);
  }

  /** The nearest bound of a variable at the LP's solution. One with an integer in it wins a tie. */
  gapOf(j: number, slope = 0): Gap {
    const below = (this.gaps[2 * j] ??= this.nearest(j, 1));
    const above = (this.gaps[2 * j + 1] ??= this.nearest(j, -1));
    if (Math.abs(below.value - above.value) <= 1e-9) return slope > 0 ? below : above;
    return below.value < above.value ? below : above;
  }

  /** From `sign` times Σ weight · (row − its activity) = 0. */
  make(weights: ReadonlyMap<Row, number>, sign: number): Cut | undefined {
    const { sum, lp } = this;
    const { lower, upper, isInteger } = this.domain;
    const wholes: [Gap, number, number][] = [];
    const others: [Gap, number][] = [];
    let [b, s, sNorm] = [0, 0, 0];
    const take = (gap: Gap, a: number, range: number): void => {
      b -= a * gap.constant;
      if (gap.y >= 0) sum.add(gap.y, a * gap.slope);
      if (range > 0) wholes.push([gap, a * gap.sign, range]);
      if (range !== -1 || a * gap.sign >= 0) return;
      others.push([gap, a * gap.sign]);
      s -= a * gap.sign * Math.max(0, gap.value);
      sNorm += a * a;
    };
    sum.clear();
    for (const [row, weight] of weights) {
      const activity = lp.activity(row);
      const side = activity - row.lower < row.upper - activity ? 1 : -1;
      const constant = side > 0 ? row.lower : row.upper;
      const range = row.upper - row.lower;
      sum.addRow(row, sign * weight);
      this.work += row.index.length;
      const gap = {
        of: row,
        sign: side,
        y: -1,
        slope: 0,
        constant,
        value: side * (activity - constant),
      };
      take(
        gap,
        -sign * weight,
        range === 0 || (weights.size > 1 && this.isWhole(row)) ? range : -1,
      );
    }
    let entries = 0;
    for (const j of sum.index) if (Math.abs(sum.values[j]) > 1e-11) entries++;
    if (entries > 3 * this.longest) return undefined;
    this.work += 10 * (entries + weights.size);
    for (const j of [...sum.index]) {
      const a = sum.values[j];
      if (!isInteger[j] && Math.abs(a) > 1e-11)
        take(this.gapOf(j, a), a, lower[j] === upper[j] ? 0 : -1);
    }
    for (const j of sum.index) {
      const a = sum.values[j];
      if (isInteger[j] && Math.abs(a) > 1e-11) take(this.gapOf(j, a), a, upper[j] - lower[j]);
    }
    const hasFraction = wholes.some(([{ value }]) => isFractional(value));
    if (!Number.isFinite(b) || !hasFraction) return undefined;
    const knapsack = {
      a: wholes.map(([, a]) => a),
      z: wholes.map(([gap]) => gap.value),
      u: wholes.map(([, , range]) => range),
      b,
      s,
      sNorm,
    };
    const [cover, rounding] = [coverCut(knapsack), roundingCut(knapsack)];
    const cuts = [cover, rounding].map((cut) => {
      if (!cut || cut.efficacy < LEAST_EFFICACY) return undefined;
      const terms = wholes.map(([gap], k): [Gap, number] => [gap, cut.coefficients[k]]);
      return this.expand(
        [...terms, ...others.map(([gap, a]): [Gap, number] => [gap, a * cut.weight])],
        cut.limit,
      );
    });
    return (cuts[0]?.efficacy ?? 0) >= 0.9 * (cuts[1]?.efficacy ?? 0) ? cuts[0] : cuts[1];
  }

  private nearest(j: number, sign: number): Gap {
    const { x } = this.lp;
    const constant = sign > 0 ? this.domain.lower[j] : this.domain.upper[j];
    let gap: Gap = { of: j, sign, y: -1, slope: 0, constant, value: sign * (x[j] - constant) };
    for (const { y, slope, constant: own } of this.variableBounds[2 * j + +(sign > 0)]) {
      const value = sign * (x[j] - slope * x[y] - own);
      if (value <= gap.value + 1e-9) gap = { of: j, sign, y, slope, constant: own, value };
    }
    return gap;
  }

  /** Σ coefficient · gap ≤ limit, in the variables. */
  private expand(terms: readonly (readonly [Gap, number])[], limit: number): Cut | undefined {
    const { sum } = this;
    const { lower, upper } = this.domain;
    sum.clear();
    for (const [{ of, sign, y, slope, constant }, coefficient] of terms) {
      const a = sign * coefficient;
      if (a === 0) continue;
      if (typeof of === "number") sum.add(of, a);
      else sum.addRow(of, a);
      if (y >= 0) sum.add(y, -a * slope);
      limit += a * constant;
    }
    const { values } = sum;
    const largest = sum.index.reduce(
      (size, j) => Math.max(size, lower[j] < upper[j] ? Math.abs(values[j]) : 0),
      0,
    );
    const index = sum.index.filter((j) => {
      const isKept = Math.abs(values[j]) * WIDEST_RANGE >= largest && lower[j] < upper[j];
      if (!isKept && Math.abs(values[j]) > 1e-13 * largest)
        limit -= values[j] * (values[j] > 0 ? lower[j] : upper[j]);
      return isKept;
    });
    if (index.length > this.longest) return undefined;
    const norm = Math.sqrt(index.reduce((total, j) => total + values[j] ** 2, 0));
    const safe = (limit + 1e-10 * (largest + Math.abs(limit))) / norm;
    const row = new Row(
      Int32Array.from(index),
      Float64Array.from(index, (j) => values[j] / norm),
      -Infinity,
      safe,
      true,
    );
    const efficacy = row.at(this.lp.x) - safe;
    return efficacy > LEAST_EFFICACY && norm > 1e-9 ? { row, efficacy } : undefined;
  }

  private isWhole(row: Row): boolean {
    const { index, values, lower, upper } = row;
    const isWhole =
      this.isWholeRow.get(row) ??
      (index.every((j, k) => this.domain.isInteger[j] && Number.isInteger(values[k])) &&
        [lower, upper].every((limit) => limit === Math.round(limit)));
    this.isWholeRow.set(row, isWhole);
    return isWhole;
  }
}
