import type { Request, Work } from "../core/events.js";
import { Random } from "../linalg/random.js";
import { clamp } from "../linalg/vector.js";
import type { Pattern, Problem } from "../problem/problem.js";
import { DISTANCES, STEP, STRUCTURE_MAX_ATTEMPTS, STRUCTURE_RETREAT } from "./tuning.js";

/** How one row answered a step in one variable, with the error that rounding f may have caused. */
export interface Secant {
  readonly row: number;
  readonly slope: number;
  readonly rounding: number;
}

/** What was seen from one base point. Indices count from 0. */
export interface Survey {
  readonly x: Float64Array;
  readonly f: Float64Array;
  /** The rows that each variable moves. Undefined if f was undefined at every step in it. */
  readonly columns: (Secant[] | undefined)[];
}

/**
 * Finds where the Jacobian of f can be nonzero, in about 2n evaluations near x, at most `width` in
 * a batch. Undefined if f is undefined wherever it looks.
 */
export function* detectPattern(
  problem: Problem,
  x: ArrayLike<number>,
  infiniteBound: number,
  width: number,
): Work<Pattern | undefined> {
  const surveys = yield* new Prober(problem, x, infiniteBound, width).surveys();
  if (surveys.length === 0) return undefined;
  const isZero = (row: number): boolean => surveys.every(({ f }) => f[row] === 0);
  return toPattern(problem, dependences(problem, surveys), isZero);
}

/** The rows that depend on each variable. One that could not move is taken to be in all of f. */
export function dependences({ n, nF }: Problem, surveys: Survey[]): number[][] {
  const seen = Array.from({ length: n }, (_, j) => {
    if (surveys.every(({ columns }) => !columns[j])) return undefined;
    const rows = surveys.flatMap(({ columns }) => columns[j] ?? []).map(({ row }) => row);
    return [...new Set(rows)].sort((a, b) => a - b);
  });
  const used = new Set(seen.flatMap((rows) => rows ?? []));
  for (let i = 0; i < nF; i++) if (surveys.some(({ f }) => f[i] !== 0)) used.add(i);
  return seen.map((rows) => rows ?? [...used]);
}

/**
 * Lists the rows of each column as a pattern. The solver ignores f in a row with no entry, so a
 * row where f is a constant other than zero gets one, where it costs least.
 */
export function toPattern(
  { nF, xLow, xUpp, indexBase: base = 0 }: Problem,
  columns: number[][],
  isZero: (row: number) => boolean,
): Pattern {
  const rows = columns.flat();
  const cols = columns.flatMap((column, j) => column.map(() => j));
  const fixed = columns.findIndex((_, j) => xLow !== undefined && xLow[j] === xUpp?.[j]);
  const spare = fixed >= 0 ? fixed : (cols[0] ?? 0);
  const listed = new Set(rows);
  for (let i = 0; i < nF; i++) {
    if (listed.has(i) || isZero(i)) continue;
    rows.push(i);
    cols.push(spare);
  }
  return { rows: rows.map((i) => i + base), cols: cols.map((j) => j + base) };
}

/** Moves one variable at a time from irregular points, where no derivative is zero by accident. */
export class Prober {
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  private readonly start: Float64Array;
  private readonly requests: Request[];
  private readonly random = new Random(1);

  constructor(
    { n, nF, xLow, xUpp }: Problem,
    x: ArrayLike<number>,
    infiniteBound: number,
    width: number,
  ) {
    const bound = (given: number | undefined, none: number): number =>
      given === undefined || given * Math.sign(none) >= infiniteBound ? none : given;
    this.lower = Float64Array.from(x, (_, j) => bound(xLow?.[j], -Infinity));
    this.upper = Float64Array.from(x, (_, j) => bound(xUpp?.[j], Infinity));
    this.start = Float64Array.from(x, (value, j) => clamp(value, this.lower[j], this.upper[j]));
    this.requests = Array.from({ length: Math.min(width, n) }, () => ({
      x: new Float64Array(n),
      f: new Float64Array(nF),
      G: new Float64Array(0),
      needF: true,
      needG: false,
      rejected: false,
      hessian: undefined,
    }));
  }

  /** One survey for each base point at which f is defined. */
  *surveys(): Work<Survey[]> {
    const sides = this.start.map(() => Math.sign(this.random.irregular()));
    const surveys: Survey[] = [];
    for (const distance of DISTANCES) {
      const directions = sides.map((side) => side * Math.sign(distance));
      const survey = yield* this.findBase(directions, Math.abs(distance));
      if (!survey) continue;
      yield* this.probeColumns(survey, directions);
      surveys.push(survey);
    }
    return surveys;
  }

  /** Every other attempt moves away from zero, where logarithms and roots end. The last stays put. */
  private *findBase(directions: Float64Array, distance: number): Work<Survey | undefined> {
    const { start, requests } = this;
    for (let attempt = 0; attempt <= STRUCTURE_MAX_ATTEMPTS; attempt++) {
      const part =
        attempt < STRUCTURE_MAX_ATTEMPTS ? distance * STRUCTURE_RETREAT ** (attempt >> 1) : 0;
      const x = start.map((value, j) =>
        this.move(j, value, attempt % 2 === 0 ? directions[j] : Math.sign(value) || 1, part),
      );
      prepare(requests[0], x);
      yield { kind: "batch", requests, count: 1 };
      if (isDefined(requests[0])) return { x, f: requests[0].f.slice(), columns: [] };
    }
    return undefined;
  }

  private *probeColumns({ x, f, columns }: Survey, directions: Float64Array): Work<void> {
    const { requests, lower, upper } = this;
    for (let j = 0; j < x.length; j++) columns.push(lower[j] === upper[j] ? [] : undefined);
    for (let attempt = 0; attempt < STRUCTURE_MAX_ATTEMPTS; attempt++) {
      const pending = [...columns.keys()].filter((j) => !columns[j]);
      const [turn, part] = [attempt % 2 === 0 ? 1 : -1, STEP * STRUCTURE_RETREAT ** (attempt >> 1)];
      for (let done = 0; done < pending.length; done += requests.length) {
        const batch = pending.slice(done, done + requests.length);
        const targets = batch.map((j) => this.move(j, x[j], turn * directions[j], part));
        batch.forEach((j, k) => {
          prepare(requests[k], x);
          requests[k].x[j] = targets[k];
        });
        yield { kind: "batch", requests, count: batch.length };
        batch.forEach((j, k) => {
          const step = targets[k] - x[j];
          if (step !== 0 && isDefined(requests[k])) columns[j] = secants(f, requests[k].f, step);
        });
      }
    }
  }

  /** Moves variable j by an irregular share of `part` of its reach, turning round at a bound. */
  private move(j: number, x: number, direction: number, part: number): number {
    const size = 1 + Math.abs(x);
    const [up, down] = [Math.min(this.upper[j] - x, size), Math.min(x - this.lower[j], size)];
    const [ahead, behind] = direction > 0 ? [up, -down] : [-down, up];
    const reach = Math.abs(ahead) >= 0.1 * Math.abs(behind) ? ahead : behind;
    return x + part * Math.abs(this.random.irregular()) * reach;
  }
}

function prepare(request: Request, x: Float64Array): void {
  request.x.set(x);
  request.f.fill(0);
  request.rejected = false;
}

function isDefined({ f, rejected }: Request): boolean {
  return !rejected && f.every(Number.isFinite);
}

function secants(before: Float64Array, after: Float64Array, step: number): Secant[] {
  const found: Secant[] = [];
  for (let row = 0; row < before.length; row++) {
    if (after[row] === before[row]) continue;
    const size = Math.abs(before[row]) + Math.abs(after[row]);
    const slope = (after[row] - before[row]) / step;
    found.push({ row, slope, rounding: (Number.EPSILON * size) / Math.abs(step) });
  }
  return found;
}
