import { HEARTBEAT, type Sliced } from "../../linalg/slices.js";
import type { Domain } from "../domain.js";
import type { LpRelaxation } from "../lp-relaxation.js";
import { type Row, rowsByColumn } from "../row.js";
import { type Cut, CutMaker } from "./cut-maker.js";
import {
  DENSEST,
  LONGEST_PATH,
  MOST_TABLEAU_ROWS,
  PARALLEL,
  ROUND_WORK,
  SHORT_CUT,
} from "../tuning.js";

/** Finds Gomory, mixed-integer rounding and cover cuts that a solution of the LP violates. */
export class Separator {
  private readonly maker: CutMaker;
  private readonly rows: readonly Row[];
  private readonly rowsOf: number[][];
  private first = 0;

  constructor(
    private readonly lp: LpRelaxation,
    private readonly domain: Domain,
  ) {
    this.maker = new CutMaker(lp, domain, SHORT_CUT + DENSEST * domain.lower.length);
    this.rows = domain.rows.filter((row) => lp.rows[row.place] === row);
    this.rowsOf = rowsByColumn(this.rows, domain.lower.length);
  }

  *run(): Sliced<Row[]> {
    const { lp, maker, rows, domain } = this;
    const { x } = lp;
    const cuts: (Cut | undefined)[] = [];
    maker.renew();
    maker.work = 0;
    for (let k = 0; k < rows.length && maker.work < ROUND_WORK; k++, this.first++)
      cuts.push(...this.alongPath(rows[this.first % rows.length]));
    yield HEARTBEAT;
    const fraction = (j: number): number => Math.abs(x[j] - Math.round(x[j]));
    const fractional = [...domain.isInteger.keys()].filter(
      (j) => domain.isInteger[j] && fraction(j) > 0.01,
    );
    maker.work = 0;
    for (const j of fractional
      .sort((a, b) => fraction(b) - fraction(a))
      .slice(0, MOST_TABLEAU_ROWS)) {
      const weights = maker.work < ROUND_WORK && lp.tableauRow(j);
      if (weights) cuts.push(maker.make(weights, 1), maker.make(weights, -1));
    }
    yield HEARTBEAT;
    return this.select(cuts.filter((cut) => cut !== undefined));
  }

  /** Adds rows to a tight one so that its loosest continuous variable cancels, until the sum gives a cut. */
  private alongPath(first: Row): Cut[] {
    const { maker, rows, rowsOf } = this;
    const { isInteger } = this.domain;
    if (this.slack(first) > 1e-6 && first.index.some((j) => !isInteger[j])) return [];
    const weights = new Map<Row, number>();
    const continuous = new Map<number, number>();
    for (let [row, weight] = [first, 1]; ;) {
      weights.set(row, weight);
      row.index.forEach(
        (j, k) =>
          isInteger[j] || continuous.set(j, (continuous.get(j) ?? 0) + weight * row.values[k]),
      );
      const signs =
        weights.size > 1
          ? [1, -1]
          : [1, -1].filter((sign) => Number.isFinite(sign > 0 ? row.upper : row.lower));
      const cuts = signs
        .map((sign) => maker.make(weights, sign))
        .filter((cut) => cut !== undefined);
      if (cuts.length > 0 || weights.size === LONGEST_PATH) return cuts;
      let best: { distance: number; j: number; row: Row } | undefined;
      for (const [j, a] of continuous) {
        const distance = Math.abs(a) > 1e-9 ? maker.gapOf(j).value : 0;
        if (distance <= (best?.distance ?? 1e-6)) continue;
        const tight = rowsOf[j]
          .map((i) => rows[i])
          .filter((own) => !weights.has(own) && this.slack(own) <= 1e-6);
        if (tight.length > 0)
          best = {
            distance,
            j,
            row: tight.reduce((p, q) => (q.index.length < p.index.length ? q : p)),
          };
      }
      if (!best) return [];
      row = best.row;
      weight = -(continuous.get(best.j) ?? 0) / row.values[row.index.indexOf(best.j)];
    }
  }

  private slack(row: Row): number {
    const activity = this.lp.activity(row);
    return Math.min(activity - row.lower, row.upper - activity);
  }

  /** The deepest first, with a bias to short ones, and none nearly parallel to another. */
  private select(cuts: readonly Cut[]): Row[] {
    const { length: n } = this.lp.x;
    const merit = ({ row, efficacy }: Cut): number => efficacy / (1 + row.index.length / SHORT_CUT);
    const chosen: Row[] = [];
    const dense = new Float64Array(n);
    let room = 2 * n + 20 * SHORT_CUT;
    for (const { row } of [...cuts].sort((a, b) => merit(b) - merit(a))) {
      if (row.index.length > room) continue;
      row.index.forEach((j, k) => (dense[j] = row.values[k]));
      if (chosen.every((other) => other.at(dense) <= PARALLEL))
        room -= chosen[chosen.push(row) - 1].index.length;
      for (const j of row.index) dense[j] = 0;
    }
    return chosen;
  }
}
