import type { Work } from "../core/events.js";
import type { Host } from "../core/notes.js";
import type { Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import { clamp } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { FitLengths } from "./fit-lengths.js";
import { measureNoise } from "./noise.js";
import { Stencil } from "./stencil.js";
import {
  DIFFERENCES_CURVED_LENGTHS,
  FAR_TOO_LONG,
  LARGEST_CHANGE,
  LENGTHENINGS,
  LONGEST_LEVEL,
  MAX_CUTS,
  MAX_RETAKES,
  SHORTEST,
  SHORTEST_RELATIVE,
} from "./tuning.js";

/** A sixteenth of the textbook's, since the default precision is far worse than that of most functions. */
export function forwardInterval({ differenceInterval, functionPrecision }: OptionValues): number {
  return differenceInterval ?? Math.sqrt(functionPrecision) / 16;
}

/**
 * Estimates the entries of G that the user left out. Unless the user has set the central interval, the
 * steps adapt: to each variable's curvature, after Gill, Murray, Saunders and Wright (1983), and to
 * the noise in each entry's function.
 */
export class Differences {
  central = false;
  /** The entries that are missing now. */
  readonly missing: Uint8Array;
  private readonly stencil: Stencil;
  private readonly adapts: boolean;
  private readonly ofFit: FitLengths | undefined;
  /** How often the interval has been cut, to lessen truncation error. */
  private cuts = 0;
  /** The size that each variable's curvature gives it, where that is less than 1 + |x|. */
  private readonly lengths: Float64Array;
  /** The power of ten by which noise has lengthened the step of each entry. */
  private readonly levels: Uint8Array;
  private highestLevel = 0;
  /** That of each of the user's rows, once it has been measured. */
  noise: Float64Array | undefined = undefined;
  /** The entries of the pass in hand, and those that no step has changed. */
  private readonly wanted: Uint8Array;
  private readonly flat: Uint8Array;
  private firstObjective: number | undefined = undefined;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    private readonly host: Host,
    arena: Arena,
  ) {
    const entries = form.G.rows.length;
    this.stencil = new Stencil(form, host, arena);
    this.adapts = options.centralDifferenceInterval === undefined;
    this.ofFit = form.squares && new FitLengths(form, form.squares, this.stencil, arena);
    this.lengths = arena.floats(form.n).fill(Infinity);
    this.missing = new Uint8Array(entries);
    this.levels = new Uint8Array(entries);
    this.wanted = new Uint8Array(entries);
    this.flat = new Uint8Array(entries);
  }

  /** The step, relative to a variable's size. */
  get interval(): number {
    const { centralDifferenceInterval, functionPrecision } = this.options;
    if (!this.central) return forwardInterval(this.options);
    return (centralDifferenceInterval ?? Math.cbrt(functionPrecision) / 16) / 10 ** this.cuts;
  }

  /** Turns central, and after that shortens the steps. False if neither is left to try. */
  sharpen(): boolean {
    if (!this.central) return (this.central = true);
    if (!this.adapts || this.highestLevel > 0 || this.cuts === MAX_CUTS) return false;
    this.cuts++;
    return true;
  }

  /** Once in a run, lengthens the steps of the rows that prove noisy. Returns whether there are any. */
  *adaptToNoise(point: Point): Work<boolean> {
    const { form, stencil, levels } = this;
    if (!this.adapts || this.noise) return false;
    this.central = true;
    const noise = (this.noise = yield* measureNoise(form, point, stencil.batch.requests[0]));
    // The best central step is about ∛(3 · noise), for a function and a third derivative of one size.
    const levelOf = noise.map((level, i) => {
      const relative = level / (1 + Math.abs(point.request.f[i]));
      if (relative <= this.options.functionPrecision) return 0;
      return clamp(
        Math.round(Math.log10(Math.cbrt(3 * relative) / this.interval)),
        0,
        LONGEST_LEVEL,
      );
    });
    let isAnyLonger = false;
    stencil.rows.forEach((i, e) => {
      if (i < 0 || !this.missing[e] || levelOf[i] <= levels[e]) return;
      this.lengthen(e, levelOf[i]);
      this.lengths[stencil.cols[e]] = Infinity;
      isAnyLonger = true;
    });
    return isAnyLonger;
  }

  /** Fills the NaN entries of the point's G. False if f is undefined all around the point. */
  *estimate(point: Point): Work<boolean> {
    const { stencil, missing, levels, wanted } = this;
    const { G, f } = point.request;
    this.firstObjective ??= f[this.form.objective];
    for (let e = 0; e < G.length; e++)
      missing[e] = stencil.rows[e] >= 0 && Number.isNaN(G[e]) ? 1 : 0;
    stencil.cover(missing);
    for (let level = 0; level <= this.highestLevel; level++) {
      for (let e = 0; e < G.length; e++) wanted[e] = levels[e] === level ? missing[e] : 0;
      let retakes = level === 0 && (this.central || this.ofFit) && this.adapts ? MAX_RETAKES : 0;
      do {
        if (!(yield* this.sample(point, level))) return false;
        for (let e = 0; e < G.length; e++) if (wanted[e]) this.take(e, G);
      } while (retakes-- > 0 && this.reviewSteps(point));
    }
    this.ofFit?.settle(point);
    // At a minimum, a forward step may be too short to show the curvature, but a central one is not.
    if (this.central) yield* this.examineFlatEntries(point);
    return true;
  }

  private sample(point: Point, level: number): Work<boolean> {
    const { interval, lengths, ofFit } = this;
    return this.stencil.sample(point, this.wanted, this.central ? 2 : 1, (j) => {
      const x = Math.abs(point.values[j]);
      return Math.max(
        interval * 10 ** level * (ofFit ? ofFit.of(j, x) : Math.min(1 + x, lengths[j])),
        SHORTEST_RELATIVE * x,
        ofFit ? 0 : SHORTEST,
      );
    });
  }

  private take(e: number, G: Float64Array): void {
    const { stencil } = this;
    const j = stencil.cols[e];
    G[e] = stencil.slope(e, this.central ? 2 : 1) / this.form.scales[j];
    const isFlat = stencil.changes[0][e] === 0 && stencil.changes[1][e] === 0;
    this.flat[e] = isFlat && stencil.steps[0][j] !== 0 ? 1 : 0;
  }

  /** Returns whether some entries must be taken again, with other steps. */
  private reviewSteps(point: Point): boolean {
    const { ofFit, wanted, interval, central } = this;
    return ofFit
      ? ofFit.review(point, wanted, interval, central ? 2 : 1)
      : this.followCurvature(point);
  }

  /** Sets each variable's length from its second differences. Returns whether some step was far too long. */
  private followCurvature({ values, request }: Point): boolean {
    const { stencil, wanted, lengths, interval } = this;
    const { rows, cols, steps } = stencil;
    // The parabola says little of lengths far from its own.
    const taken = (j: number): number => Math.abs(steps[0][j]) / interval;
    for (let e = 0; e < wanted.length; e++)
      if (wanted[e]) lengths[cols[e]] = LARGEST_CHANGE * taken(cols[e]) || Infinity;
    for (let e = 0; e < wanted.length; e++) {
      if (!wanted[e]) continue;
      const length =
        DIFFERENCES_CURVED_LENGTHS *
        Math.sqrt((1 + Math.abs(request.f[rows[e]])) / Math.abs(stencil.curvature(e)));
      if (length < lengths[cols[e]])
        lengths[cols[e]] = Math.max(length, taken(cols[e]) / LARGEST_CHANGE);
    }
    let isAnyTooLong = false;
    for (let e = 0; e < wanted.length; e++) {
      const j = cols[e];
      const allowed = Math.max(
        interval * lengths[j],
        SHORTEST_RELATIVE * Math.abs(values[j]),
        SHORTEST,
      );
      if (wanted[e] && !(Math.abs(steps[0][j]) > FAR_TOO_LONG * allowed)) wanted[e] = 0;
      isAnyTooLong ||= wanted[e] === 1;
    }
    return isAnyTooLong;
  }

  /**
   * A function with few digits is flat up close. So a row that no variable changed, and a variable that
   * changed no row, get longer steps, and keep them if those show a slope that the short one missed.
   */
  private *examineFlatEntries(point: Point): Work<void> {
    const { stencil, wanted, flat, levels } = this;
    const { G, f } = point.request;
    for (const level of this.adapts ? LENGTHENINGS : []) {
      if (!this.wantSuspects(G, level) || !(yield* this.sample(point, level))) continue;
      for (let e = 0; e < G.length; e++) {
        if (!wanted[e] || (stencil.changes[0][e] === 0 && stencil.changes[1][e] === 0)) continue;
        flat[e] = 0;
        const j = stencil.cols[e];
        const ratio =
          stencil.changes[0][e] /
          stencil.steps[0][j] /
          (stencil.changes[1][e] / stencil.steps[1][j]);
        const missed = Math.abs(stencil.changes[0][e]) / 10 ** (level - levels[e]);
        if (!(ratio > 1 / 3 && ratio < 3)) continue;
        this.take(e, G);
        if (missed > this.options.functionPrecision * Math.abs(f[stencil.rows[e]]))
          this.lengthen(e, level);
      }
    }
    this.warnIfFlat(f);
  }

  /** Wants the flat entries whose whole row or column is zero. Returns whether there are any. */
  private wantSuspects(G: Float64Array, level: number): boolean {
    const { missing, flat, wanted, levels } = this;
    const { rows, cols } = this.stencil;
    if (!flat.some((isFlat, e) => isFlat && missing[e])) return false;
    const liveRows = new Uint8Array(this.form.problem.nF);
    const liveColumns = new Uint8Array(this.form.n);
    for (let e = 0; e < G.length; e++) {
      const isLive = missing[e] ? !flat[e] && this.stencil.steps[0][cols[e]] !== 0 : G[e] !== 0;
      if (rows[e] >= 0 && isLive) liveRows[rows[e]] = liveColumns[cols[e]] = 1;
    }
    for (let e = 0; e < G.length; e++) {
      const isSuspect = missing[e] && flat[e] && !(liveRows[rows[e]] && liveColumns[cols[e]]);
      wanted[e] = isSuspect && levels[e] < level ? 1 : 0;
    }
    return wanted.includes(1);
  }

  private lengthen(e: number, level: number): void {
    this.levels[e] = level;
    this.highestLevel = Math.max(this.highestLevel, level);
    this.host.note({ kind: "warning", about: "coarse-function", index: 0 });
  }

  private warnIfFlat(f: Float64Array): void {
    const { missing, flat, host } = this;
    const { objective } = this.form;
    const { rows, cols, steps } = this.stencil;
    let [isAnyLive, isObjectiveLive, isAnyFlat, isObjectiveFlat] = [false, false, false, false];
    for (let e = 0; e < rows.length; e++) {
      if (rows[e] < 0 || (missing[e] && steps[0][cols[e]] === 0)) continue;
      const isFlat = missing[e] === 1 && flat[e] === 1;
      isAnyFlat ||= isFlat;
      isAnyLive ||= !isFlat;
      if (rows[e] !== objective) continue;
      isObjectiveFlat ||= isFlat;
      isObjectiveLive ||= !isFlat;
    }
    if (this.highestLevel > 0 || !isAnyFlat) return;
    if (!isAnyLive) host.note({ kind: "warning", about: "flat-function", index: 0 });
    else if (isObjectiveFlat && !isObjectiveLive && f[objective] === this.firstObjective)
      host.note({ kind: "warning", about: "flat-objective", index: objective });
  }
}
