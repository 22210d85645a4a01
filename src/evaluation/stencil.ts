import type { Batch, Request, Work } from "../core/events.js";
import type { Host } from "../core/notes.js";
import { newRequest, type Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import { bucket, type Buckets } from "../linalg/buckets.js";
import { clamp, copy } from "../linalg/vector.js";
import { colourColumns } from "./colouring.js";
import { isDefined, prepare } from "./requests.js";
import { STENCIL_MAX_ATTEMPTS, STENCIL_RETREAT } from "./tuning.js";

/** Evaluates f at one or two steps in each variable, a group of variables at a time. */
export class Stencil {
  /** The user's row and our column of each entry of G, or −1 for a repeat. */
  readonly rows: Int32Array;
  readonly cols: Int32Array;
  /** The two steps in each variable, and the change over each in the row of each entry. */
  readonly steps: readonly [Float64Array, Float64Array];
  readonly changes: readonly [Float64Array, Float64Array];
  readonly batch: Batch;
  private readonly entriesOfColumn: Buckets;
  /** The entries that have ever been wanted, for which the groups are made. */
  private readonly covered: Uint8Array;
  private groups: Buckets;
  /** Whether each variable has a step in the present attempt. */
  private readonly moves: Uint8Array;
  private readonly x: Float64Array;

  constructor(
    private readonly form: StandardForm,
    private readonly host: Host,
    arena: Arena,
  ) {
    const { n, G, slots, columnOf, problem } = form;
    const entries = G.rows.length;
    const base = problem.indexBase ?? 0;
    const isRepeat = (e: number): boolean => slots[slots.length - entries + e] < 0;
    this.rows = Int32Array.from(G.rows, (i, e) => (isRepeat(e) ? -1 : i - base));
    this.cols = Int32Array.from(G.cols, (j, e) => (isRepeat(e) ? -1 : columnOf[j - base]));
    this.covered = new Uint8Array(entries);
    this.entriesOfColumn = bucket(this.cols, n);
    this.groups = bucket(new Int32Array(0), 0);
    this.steps = [arena.floats(n), arena.floats(n)];
    this.changes = [arena.floats(entries), arena.floats(entries)];
    this.moves = new Uint8Array(n);
    this.x = arena.floats(n);
    const requests = Array.from({ length: Math.min(host.width, 2 * n) }, () =>
      newRequest(problem, arena.floats(entries), arena),
    );
    this.batch = { kind: "batch", requests, count: 0 };
  }

  /** Groups the columns so that these entries can be told apart, if they are not yet. */
  cover(entries: Uint8Array): void {
    const { rows, cols, covered } = this;
    const { n, problem } = this.form;
    if (entries.every((isWanted, e) => isWanted <= covered[e])) return;
    entries.forEach((isWanted, e) => (covered[e] |= isWanted));
    const colours = colourColumns(rows, cols, covered, problem.nF, n);
    this.groups = bucket(colours, 1 + colours.reduce((a, b) => Math.max(a, b)));
  }

  /** Finds the changes for the wanted entries. False if f is undefined all around the point. */
  *sample(
    point: Point,
    wanted: Uint8Array,
    sides: 1 | 2,
    intervalOf: (j: number) => number,
  ): Work<boolean> {
    let pending = Array.from({ length: this.groups.start.length - 1 }, (_, group) => group);
    for (let attempt = 0; pending.length > 0 && attempt < STENCIL_MAX_ATTEMPTS; attempt++) {
      const shortened = (j: number): number => intervalOf(j) * STENCIL_RETREAT ** (attempt >> 1);
      const moving = pending.filter((group) =>
        this.plan(group, point, wanted, sides, attempt, shortened),
      );
      pending = yield* this.probe(moving, point, sides);
    }
    return pending.length === 0;
  }

  /** The slope at the point of the line, or parabola, through entry e's samples, in our units of x. */
  slope(e: number, sides: 1 | 2): number {
    const { steps, changes } = this;
    const [a, b] = [steps[0][this.cols[e]], steps[1][this.cols[e]]];
    if (a === 0) return 0;
    if (sides === 1) return changes[0][e] / a;
    return (changes[0][e] * b) / (a * (b - a)) + (changes[1][e] * a) / (b * (a - b));
  }

  /** The second derivative of that parabola. */
  curvature(e: number): number {
    const { steps, changes } = this;
    const [a, b] = [steps[0][this.cols[e]], steps[1][this.cols[e]]];
    return a === 0 ? 0 : (2 * (changes[0][e] / a - changes[1][e] / b)) / (a - b);
  }

  /** Chooses a group's steps, inside the bounds. False if none can move. */
  private plan(
    group: number,
    { values }: Point,
    wanted: Uint8Array,
    sides: 1 | 2,
    attempt: number,
    intervalOf: (j: number) => number,
  ): boolean {
    const { groups, entriesOfColumn, moves } = this;
    const { lower, upper, userIndex } = this.form;
    const [first, second] = this.steps;
    let isAnyMoving = false;
    for (let k = groups.start[group]; k < groups.start[group + 1]; k++) {
      const j = groups.items[k];
      moves[j] = 0;
      for (let p = entriesOfColumn.start[j]; p < entriesOfColumn.start[j + 1]; p++)
        moves[j] |= wanted[entriesOfColumn.items[p]];
      if (!moves[j]) continue;
      const x = values[j];
      const h = intervalOf(j);
      const stepBy = (length: number): number => clamp(x + length, lower[j], upper[j]) - x;
      const [up, down] = [Math.min(upper[j] - x, sides * h), Math.min(x - lower[j], sides * h)];
      if (sides === 2 && attempt === 0 && up >= h && down >= h) {
        first[j] = stepBy(h);
        second[j] = stepBy(-h);
      } else {
        const far = up > down || (up === down && attempt % 2 === 0) ? up : -down;
        first[j] = stepBy(far);
        second[j] = stepBy(far / 2);
      }
      if (second[j] === 0 || second[j] === first[j]) first[j] = second[j] = moves[j] = 0;
      isAnyMoving ||= moves[j] === 1;
      // Fixing an unknown is an everyday part of fitting, and nobody asks for its multiplier.
      if (lower[j] === upper[j] && !this.form.squares)
        this.host.note({ kind: "warning", about: "fixed-variable", index: userIndex[j] });
    }
    return isAnyMoving;
  }

  /** Evaluates at each group's steps. Returns the groups that met an undefined point. */
  private *probe(groups: number[], point: Point, sides: 1 | 2): Work<number[]> {
    const { batch } = this;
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
        else this.record(groupOf(k), (done + k) % sides, point, batch.requests[k]);
      }
    }
    return [...failed];
  }

  private perturb(group: number, side: number, { values }: Point, request: Request): void {
    const { form, groups, x } = this;
    copy(form.n, values, x);
    for (let k = groups.start[group]; k < groups.start[group + 1]; k++) {
      const j = groups.items[k];
      if (this.moves[j]) x[j] = clamp(x[j] + this.steps[side][j], form.lower[j], form.upper[j]);
    }
    prepare(form, x, request, true, false);
  }

  private record(group: number, side: number, { request }: Point, { f }: Request): void {
    const { groups, entriesOfColumn, rows } = this;
    for (let k = groups.start[group]; k < groups.start[group + 1]; k++) {
      const j = groups.items[k];
      for (
        let p = entriesOfColumn.start[j];
        this.moves[j] && p < entriesOfColumn.start[j + 1];
        p++
      ) {
        const e = entriesOfColumn.items[p];
        this.changes[side][e] = f[rows[e]] - request.f[rows[e]];
      }
    }
  }
}
