import type { StandardForm } from "../core/standard-form.js";
import { clamp, dot, maxNorm, violation } from "../linalg/vector.js";
import type { Interpolation, Surface } from "./interpolation.js";
import type { Trial } from "./sampler.js";
import { MAX_DESCENT_STEPS, MAX_REPAIR_SWEEPS } from "./tuning.js";

interface Row {
  readonly surface: Surface;
  readonly lower: number;
  readonly upper: number;
  /** How much the row varies over the trials. */
  readonly size: number;
}

/** Cheap stand-ins for the objective and the rows, fitted to the trials at the interpolation points. */
export class Surrogate {
  readonly objective: Surface;
  /** The values that `objective` interpolates, ascending. They start at 0. */
  readonly levels: Float64Array;
  private readonly rows: Row[] = [];

  constructor(
    { n, m, lower, upper }: StandardForm,
    interpolation: Interpolation,
    trials: readonly Trial[],
  ) {
    const tamed = tame(trials);
    this.objective = interpolation.fit(tamed);
    this.levels = tamed.sort();
    const addRow = (values: Float64Array, low: number, upp: number): void => {
      const size =
        maxNorm(
          values.length,
          values.map((value) => value - values[0]),
        ) || 1;
      this.rows.push({ surface: interpolation.fit(values), lower: low, upper: upp, size });
    };

    const defined = trials.filter(({ objective }) => !Number.isNaN(objective));
    for (let j = n; j < n + m && defined.length > 0; j++) {
      if (lower[j] === -Infinity && upper[j] === Infinity) continue;
      const mean = defined.reduce((sum, { values }) => sum + values[j], 0) / defined.length;
      addRow(
        Float64Array.from(trials, ({ values, objective }) =>
          Number.isNaN(objective) ? mean : values[j],
        ),
        lower[j],
        upper[j],
      );
    }
    // Being defined is one more row, which is 1 where it fails.
    if (defined.length > 0 && defined.length < trials.length) {
      addRow(
        Float64Array.from(trials, ({ objective }) => (Number.isNaN(objective) ? 1 : 0)),
        -Infinity,
        0.3,
      );
    }
  }

  /** The sum of the rows' predicted violations, each beside its size. */
  violation(u: Float64Array): number {
    let sum = 0;
    for (const { surface, lower, upper, size } of this.rows)
      sum += violation(surface.value(u), lower, upper) / size;
    return sum;
  }

  /** The predicted objective, with a price on violations that outweighs any likely gain. */
  merit(u: Float64Array): number {
    return this.objective.value(u) + 100 * this.violation(u);
  }

  /** Moves u, within a box, to where the rows are predicted to hold, by Kaczmarz's projections. */
  repair(u: Float64Array, low: Float64Array, upp: Float64Array): Float64Array {
    for (let sweep = 0; sweep < MAX_REPAIR_SWEEPS && this.violation(u) > 1e-12; sweep++) {
      for (const { surface, lower, upper } of this.rows) {
        const value = surface.value(u);
        const change = clamp(value, lower, upper) - value;
        if (change === 0) continue;
        const at = u;
        const way = surface
          .gradient(u)
          .map((g, j) => (at[j] === (g * change > 0 ? upp[j] : low[j]) ? 0 : g));
        const step = change / dot(u.length, way, way);
        if (Number.isFinite(step)) u = u.map((x, j) => clamp(x + step * way[j], low[j], upp[j]));
      }
    }
    return u;
  }

  /** A local minimizer within `radius` of the start, by projected gradients with Barzilai–Borwein steps. */
  descend(start: Float64Array, radius: number): Float64Array {
    const low = start.map((x) => clamp(x - radius, 0, 1));
    const upp = start.map((x) => clamp(x + radius, 0, 1));
    const d = start.length;
    let u = this.repair(
      start.map((x) => clamp(x, 0, 1)),
      low,
      upp,
    );
    let merit = this.merit(u);
    let g = this.objective.gradient(u);
    let step = (0.3 * radius) / maxNorm(d, g);
    for (let k = 0; k < MAX_DESCENT_STEPS && step * maxNorm(d, g) > 1e-5 * radius; k++) {
      const next = this.repair(
        u.map((x, j) => clamp(x - step * g[j], low[j], upp[j])),
        low,
        upp,
      );
      const nextMerit = this.merit(next);
      if (!(nextMerit < merit)) {
        step /= 4;
        continue;
      }
      const nextG = this.objective.gradient(next);
      const s = next.map((x, j) => x - u[j]);
      const curvature = dot(d, s, nextG) - dot(d, s, g);
      step = Math.min(curvature > 0 ? dot(d, s, s) / curvature : 4 * step, 100 * step);
      [u, merit, g] = [next, nextMerit, nextG];
    }
    return u;
  }
}

/**
 * Large values make an interpolant swing, and say little about the minimum. So values are put on a
 * logarithmic scale on which the least is 0 and the median is 1, and are cut off there. The cut is
 * a soft one, which keeps their order and never passes 2. Undefined values count as high.
 */
function tame(trials: readonly Trial[]): Float64Array {
  const values = Float64Array.from(trials, ({ objective }) => objective);
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  const least = sorted[0];
  // Polishing crowds the low end, so a plain median would sink to the bottom of one valley.
  const spread = values.filter((value, k) => !Number.isNaN(value) && !trials[k].isLocal).sort();
  const median = spread[spread.length >> 1];
  const range = (median > least ? median : sorted[sorted.length - 1]) - least;
  if (!(range > 0)) return values.map((value) => (Number.isNaN(value) ? 1 : 0));
  const knee = Math.max(spread[Math.floor(spread.length / 10)] - least, 0.01 * range);
  return values.map((value) => {
    const t = Math.log1p((value - least) / knee) / Math.log1p(range / knee);
    return Number.isNaN(t) ? 1.5 : t < 1 ? t : 2 - 1 / (1 + Math.log(t));
  });
}
