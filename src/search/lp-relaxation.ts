import { Counts } from "../core/counts.js";
import type { Work } from "../core/events.js";
import { State } from "../core/method.js";
import { powerOfTwo } from "../core/scaling/geometric.js";
import { Analyses } from "../kkt/analyses.js";
import { Arena } from "../linalg/arena.js";
import { HEARTBEAT } from "../linalg/slices.js";
import { SparseMatrix } from "../linalg/sparse-matrix.js";
import { clamp, dot, maxNorm } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { NO_HOST } from "../qp/basis/at-solution.js";
import { Basis } from "../qp/basis/basis.js";
import type { Program } from "../qp/program.js";
import { QpStatus } from "../qp/progress.js";
import { QpSolver } from "../qp/solver.js";
import type { Domain } from "./domain.js";
import { type Relaxation, Solved } from "./relaxation.js";
import type { Row } from "./row.js";
import { HASTY_ITERATIONS, LP_FEASIBILITY, LP_OPTIMALITY, NODE_ITERATIONS } from "./tuning.js";

/** One matrix with its solver. The rows are scaled, and the columns are not. */
interface Loaded {
  readonly basis: Basis;
  readonly qp: QpSolver;
  readonly program: Program;
  readonly scales: Float64Array;
}

/** The LP over the linear rows and the cuts, on the dual simplex method. */
export class LpRelaxation implements Relaxation {
  readonly x: Float64Array;
  readonly reducedCosts: Float64Array;
  objective = NaN;
  rows: readonly Row[] = [];
  private loaded: Loaded;
  private readonly counts = new Counts(0, Infinity);
  private readonly costScale: number;

  /** `states` are those of the variables, and then of the rows by their places. Continuous variables keep to `box`. */
  constructor(
    rows: readonly Row[],
    private readonly cost: Float64Array,
    private readonly box: { readonly lower: Float64Array; readonly upper: Float64Array },
    states: ArrayLike<State>,
    private readonly options: OptionValues,
  ) {
    this.x = new Float64Array(cost.length);
    this.reducedCosts = new Float64Array(cost.length);
    const sizes = cost.filter(Boolean).map((c) => Math.log2(Math.abs(c)));
    this.costScale = powerOfTwo(
      2 ** (sizes.reduce((sum, size) => sum + size, 0) / (sizes.length || 1)),
    );
    this.loaded = this.load(rows, states);
  }

  get iterations(): number {
    return this.counts.minor;
  }

  *solve({ lower, upper, isInteger }: Domain, cutoff: number, isHasty = false): Work<Solved> {
    const { x, reducedCosts, costScale, counts } = this;
    const { qp, program } = this.loaded;
    const { set, progress, partition } = qp;
    for (let j = 0; j < isInteger.length; j++) {
      if (!isInteger[j]) continue;
      program.lower[j] = lower[j];
      program.upper[j] = upper[j];
    }
    program.cutoff = cutoff / costScale;
    progress.lastAllowed =
      counts.minor + (isHasty ? HASTY_ITERATIONS : NODE_ITERATIONS * set.size + 100);
    const work = isHasty ? partition.makeFeasible(program) : qp.solve(program);
    let next = work.next();
    for (; !next.done; next = work.next())
      if (counts.minor % 16 === 0 || next.value === HEARTBEAT) yield HEARTBEAT;
    if (next.value === QpStatus.Infeasible || next.value === QpStatus.Cutoff) return Solved.Empty;
    for (let j = 0; j < x.length; j++) {
      x[j] = clamp(set.x[j], program.lower[j], program.upper[j]);
      reducedCosts[j] = set.multipliers[j] * costScale;
    }
    this.objective = dot(x.length, this.cost, set.x);
    if (next.value !== QpStatus.Optimal) return Solved.Failed;
    return this.objective > cutoff ? Solved.Empty : Solved.Optimal;
  }

  save(): () => void {
    const { rows } = this;
    const states = new Uint8Array(this.loaded.qp.set.state);
    return () => {
      const { set } = this.loaded.qp;
      if (rows === this.rows) return set.adopt(states);
      const own = new Uint8Array(set.size).fill(State.Basic);
      own.set(states.subarray(0, set.n));
      rows.forEach(({ place }, i) => place >= 0 && (own[set.n + place] = states[set.n + i]));
      set.adopt(own);
    };
  }

  /** Adds cuts, and drops those that have been slack at more than `oldest` such changes in a row. */
  change(added: readonly Row[], oldest: number): void {
    const { n, state } = this.loaded.qp.set;
    for (const row of this.rows)
      row.age = row.isCut && state[n + row.place] === State.Basic ? row.age + 1 : 0;
    const kept = this.rows.filter(({ age }) => age <= oldest);
    if (added.length === 0 && kept.length === this.rows.length) return;
    for (const row of this.rows) if (row.age > oldest) row.place = -1;
    this.loaded = this.load([...kept, ...added], state);
  }

  /** Row `place` of the last solution. */
  activity({ place }: Row): number {
    const { qp, scales } = this.loaded;
    return qp.set.x[qp.set.n + place] * scales[place];
  }

  /** The weights of the rows that give a basic variable's row of the tableau. Nothing if it is not basic. */
  tableauRow(j: number): Map<Row, number> | undefined {
    const { basis, scales } = this.loaded;
    const r = basis.set.basic.indexOf(j);
    if (r < 0) return undefined;
    const { index, values, count } = basis.solveRow(r);
    const places = Array.from(index.subarray(0, count)).filter((i) => Math.abs(values[i]) > 1e-10);
    return new Map(places.map((i) => [this.rows[i], values[i] / scales[i]]));
  }

  private load(rows: readonly Row[], states: ArrayLike<State>): Loaded {
    const { cost, box, options, counts } = this;
    const [n, m] = [cost.length, rows.length];
    const arena = new Arena();
    const [lower, upper, scaled, scales] = [n + m, n + m, n + m, m].map((length) =>
      arena.floats(length),
    );
    const own = arena.ints(n + m);
    // Counts stand one place ahead, so that filling the columns leaves their starts behind.
    const start = arena.ints(n + m + 2);
    for (const { index } of rows) for (const j of index) start[j + 2]++;
    for (let j = 0; j < n + m; j++) start[j + 2] += start[j + 1] + (j < n ? 0 : 1);
    const matrix = new SparseMatrix(
      m,
      n + m,
      start,
      arena.ints(start[n + m + 1]),
      arena.floats(start[n + m + 1]),
    );
    const put = (i: number, j: number, value: number): void => {
      matrix.index[start[j + 1]] = i;
      matrix.values[start[j + 1]++] = value;
    };
    rows.forEach((row, i) => {
      const { index, values } = row;
      const largest = maxNorm(values.length, values) || 1;
      const least = values.reduce((size, value) => Math.min(size, Math.abs(value)), largest);
      const scale = (scales[i] = powerOfTwo(Math.sqrt(largest * Math.max(least, 1e-4 * largest))));
      for (let k = 0; k < index.length; k++) put(i, index[k], values[k] / scale);
      put(i, n + i, -1);
      [lower[n + i], upper[n + i]] = [row.lower / scale, row.upper / scale];
      own[n + i] = row.place < 0 ? State.Basic : states[n + row.place];
      row.place = i;
    });
    for (let j = 0; j < n; j++)
      [lower[j], upper[j], scaled[j], own[j]] = [
        box.lower[j],
        box.upper[j],
        cost[j] / this.costScale,
        states[j],
      ];
    const host = { ...NO_HOST, wantsIterations: true };
    const basis = new Basis({ matrix, nonlinearVariables: 0 }, options, host, arena);
    const qp = new QpSolver(basis, {
      options,
      host,
      arena,
      counts,
      analyses: new Analyses(matrix),
    });
    qp.set.x.set(this.x);
    qp.set.adopt(own);
    this.rows = rows;
    const tolerances = {
      optimalityTolerance: LP_OPTIMALITY,
      feasibilityTolerance: LP_FEASIBILITY,
      acceptableViolation: 100 * LP_FEASIBILITY,
    };
    return {
      basis,
      qp,
      scales,
      program: {
        lower,
        upper,
        cost: scaled,
        ...tolerances,
        mayTruncate: false,
        dual: "hot",
        cutoff: Infinity,
      },
    };
  }
}
