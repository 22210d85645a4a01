import { type Inertia, SparseLdl } from "../ldl/ldl.js";
import { analyse, orderByDegree } from "../ldl/symbolic.js";
import { atOnce } from "../linalg/slices.js";
import type { Coordinates } from "../problem/problem.js";
import { EQUILIBRATIONS } from "./tuning.js";

/** The factors of a sparse symmetric matrix in any units. It is given by one triangle, whose repeats add. */
export class SymmetricSystem {
  readonly inertia: Inertia;
  private readonly ldl: SparseLdl;
  private readonly units: Float64Array;

  constructor(size: number, { rows, cols, values }: Coordinates) {
    const units = (this.units = new Float64Array(size).fill(1));
    const scaled = (e: number): number => values[e] * units[rows[e]] * units[cols[e]];
    const all = Array.from(values, (_, e) => e);
    for (let pass = 0; pass < EQUILIBRATIONS; pass++) {
      const largest = new Float64Array(size);
      for (const e of all)
        for (const j of [rows[e], cols[e]]) largest[j] = Math.max(largest[j], Math.abs(scaled(e)));
      largest.forEach((entry, j) => (units[j] /= Math.sqrt(entry || 1)));
    }
    const pairs = all.filter((e) => rows[e] !== cols[e]);
    const ordering = atOnce(
      orderByDegree(
        size,
        Int32Array.from(pairs, (e) => rows[e]),
        Int32Array.from(pairs, (e) => cols[e]),
      ),
    );
    const ldl = (this.ldl = new SparseLdl(atOnce(analyse(ordering))));
    const { place, slot } = ldl.analysis;
    pairs.forEach((e, k) => (ldl.values[slot[k]] = scaled(e)));
    for (const e of all) if (rows[e] === cols[e]) ldl.diagonal[place[rows[e]]] += scaled(e);
    this.inertia = atOnce(ldl.factorize(0.01));
  }

  solve(b: Float64Array): Float64Array {
    const { ldl, units } = this;
    const { place } = ldl.analysis;
    const x = new Float64Array(b.length);
    b.forEach((value, j) => (x[place[j]] = value * units[j]));
    ldl.solveAccurately(x, 1e-14);
    return units.map((unit, j) => unit * x[place[j]]);
  }
}
