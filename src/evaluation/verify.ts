import type { Request, Work } from "../core/events.js";
import type { DerivativeNote, Host } from "../core/notes.js";
import { stayNearLinearRows } from "../core/placement.js";
import { newRequest, type Point } from "../core/point.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import { bucket } from "../linalg/buckets.js";
import { Random } from "../linalg/random.js";
import { clamp, copy, fill } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { hasExactDerivatives } from "../problem/provenance.js";
import { forwardInterval } from "./differences.js";
import { isDefined, prepare } from "./requests.js";
import { DISAGREEMENT, RETRIALS, VERIFY_AGREEMENT } from "./tuning.js";

interface Estimate {
  readonly slope: number;
  readonly length: number;
}

/** The slope of one row along the current direction, and what differences have said about it. */
interface Suspect {
  readonly row: number;
  /** The estimates for which rounding is small beside their distance from the given slope. */
  readonly estimates: Estimate[];
}

/**
 * Checks the user's derivatives against differences, along one direction for all variables or one
 * for each. A derivative is accused only if no step size bears it out, on either side, and two
 * estimates agree against it.
 */
export class Verifier {
  private readonly direction: Float64Array;
  private readonly x: Float64Array;
  /** Each row's slope along the direction by the user's G, and the size of its terms. */
  private readonly given: Float64Array;
  private readonly terms: Float64Array;
  private readonly request: Request;
  private readonly interval: number;

  /** `isEstimated` tells the entries of G that the user did not give. */
  constructor(
    private readonly form: StandardForm,
    private readonly point: Point,
    private readonly isEstimated: (entry: number) => boolean,
    private readonly options: OptionValues,
    private readonly host: Host,
    arena: Arena,
  ) {
    this.direction = arena.floats(form.n);
    this.x = arena.floats(form.n);
    this.given = arena.floats(form.problem.nF);
    this.terms = arena.floats(form.problem.nF);
    this.request = newRequest(form.problem, arena.floats(form.G.rows.length), arena);
    this.interval = forwardInterval(options);
  }

  /** Returns the worst of the wrong derivatives, if there are any. */
  *run(): Work<DerivativeNote | undefined> {
    const { form, options, direction } = this;
    const { n, nonlinearRows, nonlinearVariables, userIndex, objective, G, columnOf } = form;
    const level = options.verifyLevel;
    const rows = form.nonlinearObjective && level !== 2 ? [objective] : [];
    for (let j = n; level !== 1 && j < n + nonlinearRows; j++) rows.push(userIndex[j]);
    if (rows.length === 0) return undefined;

    if (level === 0) {
      yield* this.checkTogether(rows, 0);
      return undefined;
    }
    // f should not depend on the other variables at all, so one move of them all will show it.
    const isPatternWhole =
      nonlinearVariables === n || !(yield* this.checkTogether(rows, nonlinearVariables));
    const base = form.problem.indexBase ?? 0;
    const { start, items } = bucket(
      Int32Array.from(G.cols, (j) => columnOf[j - base]),
      n,
    );
    let worst: DerivativeNote | undefined;
    for (let j = 0; j < (isPatternWhole ? nonlinearVariables : n); j++) {
      fill(this.given.length, 0, this.given);
      fill(this.terms.length, 0, this.terms);
      direction[j] = this.stepInside(j, 1);
      for (let k = start[j]; k < start[j + 1]; k++) this.addEntry(items[k]);
      for (const note of direction[j] === 0 ? [] : yield* this.check(rows, j)) {
        if (note.verdict === "wrong" && (!worst || error(note) > error(worst))) worst = note;
      }
      direction[j] = 0;
    }
    return worst;
  }

  /** The cheap test, which moves the variables from `first` on at once. Returns whether it saw a fault. */
  private *checkTogether(rows: number[], first: number): Work<boolean> {
    const { n, G } = this.form;
    const random = new Random(1);
    for (let j = first; j < n; j++) this.direction[j] = this.stepInside(j, random.irregular());
    stayNearLinearRows(this.form, this.direction, this.options.minorFeasibilityTolerance);
    for (let e = 0; e < G.rows.length; e++) this.addEntry(e);
    const notes = yield* this.check(rows, -1);
    this.direction.fill(0);
    return notes.some(({ verdict }) => verdict !== "ok");
  }

  /** A difference step in variable j, turned or shortened to stay inside its bounds. */
  private stepInside(j: number, multiple: number): number {
    const x = this.point.values[j];
    const h = multiple * this.interval * (1 + Math.abs(x));
    const ahead = clamp(x + h, this.form.lower[j], this.form.upper[j]) - x;
    const behind = clamp(x - h, this.form.lower[j], this.form.upper[j]) - x;
    return Math.abs(ahead) >= 0.5 * Math.abs(behind) ? ahead : behind;
  }

  private addEntry(e: number): void {
    const { G, slots, columnOf, scales, problem } = this.form;
    const base = problem.indexBase ?? 0;
    if (slots[slots.length - G.rows.length + e] < 0) return;
    const j = columnOf[G.cols[e] - base];
    const term = this.point.request.G[e] * this.direction[j] * scales[j];
    this.given[G.rows[e] - base] += term;
    this.terms[G.rows[e] - base] += this.isEstimated(e) ? Infinity : Math.abs(term);
  }

  /** Checks the rows along the direction, which moves `column` alone or, if that is −1, all. */
  private *check(rows: number[], column: number): Work<DerivativeNote[]> {
    const { host, given, terms } = this;
    let suspects: Suspect[] = rows
      .filter((row) => terms[row] < Infinity)
      .map((row) => ({ row, estimates: [] }));
    const notes: DerivativeNote[] = [];
    for (let trial = -1; trial < RETRIALS.length && suspects.length > 0; trial++) {
      const multiple = trial < 0 ? 1 : RETRIALS[trial];
      if (!this.place(multiple)) continue;
      yield { kind: "batch", requests: [this.request], count: 1 };
      if (!isDefined(this.form, this.request)) continue;
      suspects = suspects.filter(({ row, estimates }) => {
        const before = this.point.request.f[row];
        const estimate = (this.request.f[row] - before) / multiple;
        const rounding = (this.options.functionPrecision * Math.abs(before)) / Math.abs(multiple);
        const distance = Math.abs(estimate - given[row]);
        const agrees =
          distance <= VERIFY_AGREEMENT * terms[row] + (Math.abs(multiple) >= 1 ? rounding : 0);
        if (agrees && host.wantsStatistics && terms[row] > 0)
          notes.push(this.describe(row, column, estimate, "ok"));
        if (distance > 10 * rounding)
          estimates.push({ slope: estimate, length: Math.abs(multiple) });
        return !agrees;
      });
    }
    // Against exact derivatives it is the differences that are off: by a kink, a singularity or rounding.
    if (hasExactDerivatives(this.form.problem)) suspects = [];
    for (const { row, estimates } of suspects) {
      const estimate = consensus(estimates, given[row]);
      if (estimate === undefined) continue;
      const isFar =
        Math.abs(estimate - given[row]) > DISAGREEMENT * Math.max(terms[row], Math.abs(estimate));
      notes.push(this.describe(row, column, estimate, isFar && column >= 0 ? "wrong" : "doubtful"));
    }
    for (const note of notes) host.note(note);
    return notes;
  }

  /** Readies the request for a multiple of the step. False if that would leave the bounds. */
  private place(multiple: number): boolean {
    const { form, x, direction } = this;
    copy(form.n, this.point.values, x);
    for (let j = 0; j < form.n; j++) {
      x[j] += multiple * direction[j];
      if (x[j] < form.lower[j] || x[j] > form.upper[j]) return false;
    }
    prepare(form, x, this.request, true, false);
    return true;
  }

  private describe(
    row: number,
    column: number,
    estimate: number,
    verdict: DerivativeNote["verdict"],
  ): DerivativeNote {
    const { userIndex, scales } = this.form;
    const step = column < 0 ? this.interval : this.direction[column] * scales[column];
    const variable = column < 0 ? -1 : userIndex[column];
    return {
      kind: "derivative",
      row,
      variable,
      given: this.given[row] / step,
      estimate: estimate / step,
      verdict,
    };
  }
}

/**
 * An estimate that a step of another length confirms, unless confirmed ones lie on both sides of
 * the given value, as they do at a kink. No change in f counts only if it never changes: rounding
 * may have hidden it.
 */
function consensus(estimates: Estimate[], given: number): number | undefined {
  // A slope that grows as the step shrinks shows that the steps overshoot the features of f.
  const overshoots = (a: Estimate): boolean =>
    estimates.some((b) => b.length < a.length && Math.abs(b.slope) > 2 * Math.abs(a.slope));
  const credible = estimates.filter((a) => !overshoots(a));
  const confirms = (a: Estimate, b: Estimate): boolean =>
    a.length !== b.length && Math.abs(a.slope - b.slope) < 0.01 * Math.abs(a.slope - given);
  const confirmed = credible
    .filter((a) => credible.some((b) => confirms(a, b)))
    .map((a) => a.slope);
  if (confirmed.some((a) => a > given) && confirmed.some((a) => a < given)) return undefined;
  return estimates.every((a) => a.slope === 0) ? confirmed[0] : confirmed.find((a) => a !== 0);
}

function error({ given, estimate }: DerivativeNote): number {
  return Math.abs(given - estimate) / Math.max(Math.abs(given), Math.abs(estimate));
}
