import { Answer } from "../../core/answer.js";
import type { Batch, Work } from "../../core/events.js";
import { type Origin, type Solution, State } from "../../core/method.js";
import type { Host } from "../../core/notes.js";
import { toOrigin } from "../../core/origin.js";
import { Point } from "../../core/point.js";
import { adviseLike } from "../../core/scaling/advice.js";
import type { StandardForm } from "../../core/standard-form.js";
import { Evaluator } from "../../evaluation/evaluator.js";
import { Arena } from "../../linalg/arena.js";
import { clamp, dot, maxNorm } from "../../linalg/vector.js";
import type { OptionValues } from "../../options/values.js";
import { PlainProblem } from "../../problem/plain-problem.js";
import type { Coordinates } from "../../problem/problem.js";
import type { Start } from "../../problem/result.js";
import type { Transform } from "../transform.js";
import { mergePattern, mergeValues } from "./merged-pattern.js";
import { postsolve } from "./postsolve.js";
import { Reducer } from "./reduce.js";
import { Relay } from "./relay.js";
import { FEW_VARIABLES, LEAST_REMOVED } from "../tuning.js";

/** A nonlinear problem without its fixed variables, its aliases, and its rows that are only bounds. */
export class NonlinearPresolve implements Transform {
  readonly problem: PlainProblem;
  readonly objective = (value: number): number => value;
  readonly places: Int32Array;
  /** Each of the form's variables is `slope` times this one of ours, if any, plus `shift`. */
  private readonly columnOf: Int32Array;
  private readonly slope: Float64Array;
  private readonly shift: Float64Array;
  /** Ours for each of the form's rows and for the objective, or −1, and what the shifts add to each. */
  private readonly rowOf: Int32Array;
  private readonly constants: Float64Array;
  private readonly relay: Relay;
  /** The form's point, with the derivatives that were last evaluated. */
  private readonly point: Point;

  private constructor(
    private readonly form: StandardForm,
    private readonly reducer: Reducer,
    private readonly evaluator: Evaluator,
  ) {
    const { n, m, lower, upper } = form;
    const { aliases, isRemoved } = reducer;
    const places: number[] = [];
    this.columnOf = new Int32Array(n).fill(-1);
    for (let j = 0; j < n; j++)
      if (aliases.parent[j] < 0 && reducer.lower[j] < reducer.upper[j])
        this.columnOf[j] = places.push(j) - 1;
    const size = places.length;
    this.slope = new Float64Array(n);
    this.shift = new Float64Array(n);
    for (let j = 0; j < n; j++) {
      const root = aliases.find(j);
      this.columnOf[j] = this.columnOf[root];
      this.slope[j] = aliases.slope;
      this.shift[j] =
        aliases.shift + (this.columnOf[j] < 0 ? aliases.slope * reducer.lower[root] : 0);
    }
    this.rowOf = new Int32Array(m + 1).fill(-1);
    for (let i = 0; i < m; i++) if (!isRemoved[i]) this.rowOf[i] = places.push(n + i) - 1 - size;
    this.rowOf[m] = places.push(-1) - 1 - size;
    this.places = Int32Array.from(places);
    this.constants = new Float64Array(m + 1);
    form.matrix.multiply(n, this.shift, this.constants);
    this.constants[m] = dot(n, form.cost, this.shift);

    const nF = places.length - size;
    const limits = (bounds: Float64Array, none: number): Float64Array => {
      const ofRows = new Float64Array(nF).fill(none);
      for (let i = 0; i < m; i++)
        if (this.rowOf[i] >= 0) ofRows[this.rowOf[i]] = bounds[n + i] - this.constants[i];
      return ofRows;
    };
    const ofRoots = (values: Float64Array): Float64Array =>
      new Float64Array(size).map((_, k) => values[places[k]]);
    const substitution = {
      size,
      nF,
      columnOf: this.columnOf,
      slope: this.slope,
      rowOf: this.rowOf,
    };
    this.relay = new Relay(form, substitution, (x, values) => this.expand(x, values));
    this.point = new Point(form, new Arena());
    this.problem = {
      n: size,
      nF,
      objRow: form.objective < 0 ? undefined : nF - 1,
      objAdd: this.constants[m],
      A: this.linearPart(size, nF),
      G: this.relay.G,
      pattern: this.relay.G,
      H: this.relay.H,
      xLow: ofRoots(reducer.lower),
      xUpp: ofRoots(reducer.upper),
      FLow: limits(lower, -Infinity),
      FUpp: limits(upper, Infinity),
      x0: form.problem.x0 && this.condense(toOrigin(form, {}, true, new Arena()).values),
    };
    adviseLike(form, this.relay, this.places);
  }

  /** Nothing if it would not pay, or if the run needs the user's own variables and rows. */
  static attempt(
    form: StandardForm,
    origin: Origin,
    options: OptionValues,
    host: Host,
  ): NonlinearPresolve | undefined {
    const { n, Q, squares, problem } = form;
    const isGiven =
      typeof problem.G === "object" && options.derivativeOption !== 0 && options.verifyLevel <= 0;
    if (n < FEW_VARIABLES || Q || squares || !isGiven || (origin.states && !origin.warm))
      return undefined;
    if (countCandidates(form) < 0.5 * LEAST_REMOVED * n) return undefined;
    const reducer = new Reducer(form, origin.values);
    if (!reducer.run()) return undefined;
    const { aliases, lower, upper } = reducer;
    let [left, nonlinear] = [0, 0];
    for (let j = 0; j < n; j++) {
      const root = aliases.find(j);
      if (lower[root] === upper[root]) continue;
      if (root === j) left++;
      if (j < form.nonlinearVariables) nonlinear++;
    }
    if (nonlinear === 0 || Math.max(n - left, reducer.removals.length) < LEAST_REMOVED * n)
      return undefined;
    return new NonlinearPresolve(form, reducer, new Evaluator(form, options, host, new Arena()));
  }

  start({ values, multipliers, states, hasStart }: Origin): Start {
    const { places, columnOf, slope } = this;
    const { n: size } = this.problem;
    const ofRows = (of: ArrayLike<number>, other: number): number[] =>
      Array.from(places.subarray(size), (j) => (j < 0 ? other : of[j]));
    const x = hasStart || states ? Array.from(this.condense(values)) : undefined;
    const FMul = multipliers && ofRows(multipliers, 0);
    if (!states || !x) return { x, FMul };

    // A tree is held if any of its variables is, or a row that bounds it.
    const xState = new Array<State>(size).fill(State.Basic);
    const hold = (j: number, state: State, sign: number): void => {
      const k = columnOf[j];
      if (k < 0 || state === State.Basic) return;
      const isHeld = state !== State.Superbasic;
      if (isHeld || xState[k] === State.Basic)
        xState[k] = isHeld && sign * slope[j] < 0 ? 1 - state : state;
    };
    for (let j = 0; j < columnOf.length; j++) hold(j, states[j], 1);
    for (const { row, kept, tied, coefficient } of this.reducer.removals)
      if (kept >= 0 && tied < 0) hold(kept, states[columnOf.length + row], coefficient);
    return { x, FMul, xState, FState: ofRows(states, State.Basic) };
  }

  expand(x: Float64Array, values: Float64Array): void {
    const { columnOf, slope, shift } = this;
    const { n, lower, upper } = this.form;
    for (let j = 0; j < n; j++)
      values[j] = clamp(
        columnOf[j] < 0 ? shift[j] : slope[j] * x[columnOf[j]] + shift[j],
        lower[j],
        upper[j],
      );
  }

  answer(batch: Batch): Work<void> {
    return this.relay.answer(batch);
  }

  /** The multipliers of the removed rows need the derivatives by every variable. */
  *prepare({ values, multipliers }: Answer): Work<void> {
    const { point, evaluator } = this;
    this.expand(values, point.values);
    if (this.form.hasConstantObjective && maxNorm(multipliers.length, multipliers) === 0) return;
    if (this.relay.recall(point) && evaluator.receive(point) && point.hasDerivatives) return;
    if ((yield* evaluator.evaluate(point)) && evaluator.isRough) yield* evaluator.sharpen(point);
  }

  restore(answer: Answer, isInfeasible: boolean): Omit<Solution, "major" | "minor"> {
    const { form, places, constants, point } = this;
    const { n, m } = form;
    const { n: size } = this.problem;
    const isKnown =
      point.hasDerivatives ||
      (this.relay.recall(point, true) && this.evaluator.receive(point) && point.hasDerivatives);
    const jacobian = isKnown ? point.jacobian : form.matrix;
    const values = new Float64Array(n + m);
    const multipliers = new Float64Array(n + m);
    const states = new Int32Array(n + m).fill(State.Fixed);
    this.expand(answer.values, values);
    form.applyLinearPart(values);
    places.forEach((j, k) => {
      if (j < 0) return;
      states[j] = answer.states[k];
      if (k >= size) multipliers[j] = answer.multipliers[k];
      if (k >= size && j < n + form.nonlinearRows) values[j] = answer.values[k] + constants[j - n];
    });
    const pi = multipliers.subarray(n);
    const weight = isInfeasible || !form.hasObjective ? 0 : 1;
    for (let j = 0; j < n; j++)
      multipliers[j] = weight * jacobian.values[jacobian.nonzeros + j] - jacobian.columnDot(j, pi);
    postsolve(form, this.reducer, values, multipliers, states);
    return {
      values,
      objective: answer.objective + constants[m],
      multipliers,
      states,
      jacobian: jacobian.values,
    };
  }

  /** Each of our variables at the mean of what its tree has, where the nonlinear variables come first. */
  private condense(values: Float64Array): Float64Array {
    const { columnOf, slope, shift, places, reducer } = this;
    const { n, nonlinearVariables } = this.form;
    const sums = new Float64Array(places.length - this.constants.length + reducer.removals.length);
    const counts = new Int32Array(sums.length);
    const isSet = new Uint8Array(sums.length);
    for (let j = 0; j < n; j++) {
      const k = columnOf[j];
      if (k < 0 || (j >= nonlinearVariables && isSet[k])) continue;
      if (j < nonlinearVariables) isSet[k] = 1;
      sums[k] += ((values[j] - shift[j]) / slope[j] - sums[k]) / ++counts[k];
    }
    return sums;
  }

  private linearPart(size: number, nF: number): Coordinates {
    const { columnOf, rowOf, slope } = this;
    const { n, m, matrix, cost } = this.form;
    const { start, index, values } = matrix;
    const count = start[n] + n;
    const [rows, cols] = [new Int32Array(count), new Int32Array(count).fill(-1)];
    const [entries, weights] = [new Float64Array(count), new Float64Array(count)];
    for (let j = 0, e = 0; j < n; j++) {
      for (let k = start[j]; k <= start[j + 1]; k++, e++) {
        const isCost = k === start[j + 1];
        entries[e] = isCost ? cost[j] : values[k];
        rows[e] = rowOf[isCost ? m : index[k]];
        if (entries[e] !== 0) cols[e] = columnOf[j];
        weights[e] = slope[j];
      }
    }
    const merged = mergePattern(rows, cols, nF, size);
    const sums = new Float64Array(merged.rows.length);
    mergeValues(merged.targets, weights, entries, sums);
    return { rows: merged.rows, cols: merged.cols, values: sums };
  }
}

/** The fixed variables, and the linear rows in one or two. Every reduction begins with one of them. */
function countCandidates({ n, m, nonlinearRows, matrix, lower, upper }: StandardForm): number {
  const lengths = new Int32Array(m);
  let count = 0;
  for (let k = 0; k < matrix.start[n]; k++) lengths[matrix.index[k]]++;
  for (let j = 0; j < n; j++) if (lower[j] === upper[j]) count++;
  for (let i = nonlinearRows; i < m; i++)
    if (lengths[i] <= (lower[n + i] === upper[n + i] ? 2 : 1)) count++;
  return count;
}
