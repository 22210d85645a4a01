import type { Batch, Request, Work } from "../core/events.js";
import type { Host } from "../core/notes.js";
import { newRequest, type Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import { bucket, type Buckets } from "../linalg/buckets.js";
import { clamp } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { colourColumns } from "./colouring.js";
import { isDefined, prepare } from "./requests.js";

/** Where f is undefined, the step turns round; after that, it shrinks by this factor too. */
const RETREAT = 0.1;
const MAX_ATTEMPTS = 6;
/** Where the user has set no central interval, it may shrink or grow by these powers of ten. */
const MAX_CUTS = 2;
const GROWTHS = [2, 4];

/** A sixteenth of the textbook's, since the default precision is far worse than that of most functions. */
export function forwardInterval({ differenceInterval, functionPrecision }: OptionValues): number {
  return differenceInterval ?? Math.sqrt(functionPrecision) / 16;
}

const enum Response {
  Unknown,
  Flat,
  Changed,
}

/** Estimates the entries of G that the user left out, a group of columns at a time. */
export class Differences {
  central = false;
  private readonly forwardInterval: number;
  private readonly centralInterval: number;
  /** How often the interval has been cut, to lessen truncation error. If negative, it has grown. */
  private cuts = 0;
  /** For each of the user's rows, whether the last estimate probed it and saw a change. */
  private readonly responses: Int32Array;
  private firstObjective: number | undefined = undefined;
  /** The user's row and our column of each entry, or −1 for a repeat. */
  private readonly rows: Int32Array;
  private readonly cols: Int32Array;
  /** The entries that have ever been missing, for which the groups are made. */
  private readonly wanted: Uint8Array;
  /** The entries that are missing now. */
  readonly missing: Uint8Array;
  private readonly entriesOfColumn: Buckets;
  private groups: Buckets;
  /** The two steps in each variable. Only central differences use the second. */
  private readonly steps: readonly [Float64Array, Float64Array];
  private readonly x: Float64Array;
  private readonly batch: Batch;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    private readonly host: Host,
    arena: Arena,
  ) {
    const { n, G, slots, columnOf, problem } = form;
    const entries = G.rows.length;
    const base = problem.indexBase ?? 0;
    const isRepeat = (e: number): boolean => slots[slots.length - entries + e] < 0;
    this.forwardInterval = forwardInterval(options);
    this.centralInterval =
      options.centralDifferenceInterval ?? Math.cbrt(options.functionPrecision) / 16;
    this.rows = Int32Array.from(G.rows, (i, e) => (isRepeat(e) ? -1 : i - base));
    this.cols = Int32Array.from(G.cols, (j, e) => (isRepeat(e) ? -1 : columnOf[j - base]));
    this.wanted = new Uint8Array(entries);
    this.missing = new Uint8Array(entries);
    this.entriesOfColumn = bucket(this.cols, n);
    this.groups = bucket(new Int32Array(0), 0);
    this.steps = [arena.floats(n), arena.floats(n)];
    this.x = arena.floats(n);
    this.responses = arena.ints(problem.nF);
    const requests = Array.from({ length: Math.min(host.width, 2 * n) }, () =>
      newRequest(problem, arena.floats(entries), arena),
    );
    this.batch = { kind: "batch", requests, count: 0 };
  }

  restart(): void {
    this.central = false;
    this.cuts = 0;
  }

  /** Turns central, and after that shortens the steps. False if neither is left to try. */
  sharpen(): boolean {
    if (!this.central) return (this.central = true);
    const isFree = this.options.centralDifferenceInterval === undefined && this.cuts >= 0;
    if (!isFree || this.cuts === MAX_CUTS) return false;
    this.cuts++;
    return true;
  }

  /** Fills the NaN entries of the point's G. False if f is undefined all around the point. */
  *estimate(point: Point): Work<boolean> {
    const { form, host, responses } = this;
    const objective = point.request.f[form.objective];
    this.firstObjective ??= objective;
    this.findMissing(point.request.G);
    if (!(yield* this.differentiate(point))) return false;
    // At a minimum, a forward step may be too short to show the curvature, but a central one is not.
    if (!this.central || !responses.includes(Response.Flat)) return true;
    if (!responses.includes(Response.Changed)) return yield* this.lengthen(point);
    if (responses[form.objective] === Response.Flat && objective === this.firstObjective) {
      host.note({ kind: "doubt", about: "flat-objective", index: form.objective });
    }
    return true;
  }

  /** A function with few digits is flat up close. Longer steps tell it from one that is flat indeed. */
  private *lengthen(point: Point): Work<boolean> {
    const { host, responses, cuts } = this;
    for (const growth of this.options.centralDifferenceInterval === undefined ? GROWTHS : []) {
      if (-growth >= cuts) continue;
      this.cuts = -growth;
      if (!(yield* this.differentiate(point))) return false;
      if (!responses.includes(Response.Changed)) continue;
      host.note({ kind: "doubt", about: "coarse-function", index: 0 });
      return true;
    }
    this.cuts = cuts;
    if (cuts >= 0) host.note({ kind: "doubt", about: "flat-function", index: 0 });
    return true;
  }

  private *differentiate(point: Point): Work<boolean> {
    this.responses.fill(Response.Unknown);
    let pending = Array.from({ length: this.groups.start.length - 1 }, (_, group) => group);
    for (let attempt = 0; pending.length > 0 && attempt < MAX_ATTEMPTS; attempt++) {
      pending = yield* this.probe(
        pending.filter((group) => this.plan(group, point, attempt)),
        point,
      );
    }
    return pending.length === 0;
  }

  private findMissing(G: Float64Array): void {
    const { rows, cols, wanted, missing } = this;
    const { n, problem } = this.form;
    let regroup = false;
    for (let e = 0; e < G.length; e++) {
      missing[e] = rows[e] >= 0 && Number.isNaN(G[e]) ? 1 : 0;
      regroup ||= missing[e] > wanted[e];
      wanted[e] |= missing[e];
    }
    if (!regroup) return;
    const colours = colourColumns(rows, cols, wanted, problem.nF, n);
    this.groups = bucket(colours, 1 + colours.reduce((a, b) => Math.max(a, b)));
  }

  /** Chooses a group's steps, inside the bounds, and zeroes its sums. False if none can move. */
  private plan(group: number, { values, request }: Point, attempt: number): boolean {
    const { groups, entriesOfColumn, missing, central } = this;
    const { lower, upper } = this.form;
    const [first, second] = this.steps;
    const interval =
      (central ? this.centralInterval : this.forwardInterval) *
      RETREAT ** (this.cuts + (attempt >> 1));
    let moves = false;
    for (let k = groups.start[group]; k < groups.start[group + 1]; k++) {
      const j = groups.items[k];
      const x = values[j];
      const h = interval * (1 + Math.abs(x));
      const stepBy = (length: number): number => clamp(x + length, lower[j], upper[j]) - x;
      const reach = central ? 2 * h : h;
      const [up, down] = [Math.min(upper[j] - x, reach), Math.min(x - lower[j], reach)];
      if (central && attempt === 0 && up >= h && down >= h) {
        first[j] = stepBy(h);
        second[j] = stepBy(-h);
      } else {
        const far = up > down || (up === down && attempt % 2 === 0) ? up : -down;
        first[j] = stepBy(far);
        second[j] = stepBy(far / 2);
        if (second[j] === 0 || second[j] === first[j]) first[j] = second[j] = 0;
      }
      moves ||= first[j] !== 0;
      if (lower[j] === upper[j])
        this.host.note({ kind: "doubt", about: "fixed-variable", index: this.form.userIndex[j] });
      for (let p = entriesOfColumn.start[j]; p < entriesOfColumn.start[j + 1]; p++) {
        if (missing[entriesOfColumn.items[p]]) request.G[entriesOfColumn.items[p]] = 0;
      }
    }
    return moves;
  }

  /** Evaluates at each group's steps. Returns the groups that met an undefined point. */
  private *probe(groups: number[], point: Point): Work<number[]> {
    const { batch } = this;
    const sides = this.central ? 2 : 1;
    const failed = new Set<number>();
    for (let done = 0; done < sides * groups.length; done += batch.count) {
      batch.count = Math.min(batch.requests.length, sides * groups.length - done);
      const groupOf = (k: number): number => groups[Math.floor((done + k) / sides)];
      for (let k = 0; k < batch.count; k++) {
        this.perturb(groupOf(k), (done + k) % sides, point, batch.requests[k]);
      }
      yield batch;
      for (let k = 0; k < batch.count; k++) {
        if (!isDefined(this.form, batch.requests[k])) failed.add(groupOf(k));
        else this.accumulate(groupOf(k), (done + k) % sides, point, batch.requests[k]);
      }
    }
    return [...failed];
  }

  private perturb(group: number, side: number, { values }: Point, request: Request): void {
    const { form, groups, x } = this;
    for (let j = 0; j < form.n; j++) x[j] = values[j];
    for (let k = groups.start[group]; k < groups.start[group + 1]; k++) {
      const j = groups.items[k];
      x[j] = clamp(x[j] + this.steps[side][j], form.lower[j], form.upper[j]);
    }
    prepare(form, x, request, true, false);
  }

  /** Adds one point's share of the slope at 0 of the line, or parabola, through the points. */
  private accumulate(group: number, side: number, { request }: Point, { f }: Request): void {
    const { groups, entriesOfColumn, missing, rows, responses } = this;
    for (let k = groups.start[group]; k < groups.start[group + 1]; k++) {
      const j = groups.items[k];
      const a = this.steps[side][j];
      const b = this.steps[1 - side][j];
      if (a === 0) continue;
      const weight = (this.central ? b / (a * (b - a)) : 1 / a) / this.form.scales[j];
      for (let p = entriesOfColumn.start[j]; p < entriesOfColumn.start[j + 1]; p++) {
        const e = entriesOfColumn.items[p];
        const change = f[rows[e]] - request.f[rows[e]];
        if (change !== 0) responses[rows[e]] = Response.Changed;
        if (!missing[e]) continue;
        responses[rows[e]] ||= Response.Flat;
        request.G[e] += weight * change;
      }
    }
  }
}
