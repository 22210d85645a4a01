import type { Batch, Request, Work } from "../core/events.js";
import type { DerivativeNote, Host } from "../core/notes.js";
import { newRequest, type Point } from "../core/point.js";
import type { Squares } from "../core/squares.js";
import type { StandardForm } from "../core/standard-form.js";
import type { Arena } from "../linalg/arena.js";
import { axpy, copy, dot, fill, ROUNDINGS, violation } from "../linalg/vector.js";
import type { OptionValues } from "../options/values.js";
import { Differences } from "./differences.js";
import { describeFailure, isDefined, prepare } from "./requests.js";
import { Verifier } from "./verify.js";

const enum Given {
  All,
  Some,
  None,
  Infinite,
}

/** Asks the user for values, and turns them into points of the standard form. */
export class Evaluator {
  private readonly requests: Request[] = [];
  private readonly batch: Batch = { kind: "batch", requests: this.requests, count: 1 };
  private readonly Qx: Float64Array | undefined;
  private readonly slopes: Float64Array;
  private spare: Request | undefined = undefined;
  private differences: Differences | undefined = undefined;
  /** Whether the user has ever supplied a derivative, or has yet to be asked. */
  private givesDerivatives: boolean;
  private hasSeenIgnoredValue = false;

  constructor(
    private readonly form: StandardForm,
    private readonly options: OptionValues,
    private readonly host: Host,
    private readonly arena: Arena,
  ) {
    this.Qx = form.Q && form.objective >= 0 ? arena.floats(form.nonlinearVariables) : undefined;
    this.slopes = arena.floats(form.squares ? form.m : 0);
    this.givesDerivatives = typeof form.problem.G === "object" || form.problem.G === "dense";
  }

  /** Whether some derivatives come from forward differences, which are too rough near a solution. */
  get isRough(): boolean {
    return this.differences?.central === false;
  }

  get isCentral(): boolean {
    return this.differences?.central === true;
  }

  /** Whether some derivatives come from differences. */
  get estimates(): boolean {
    return this.differences !== undefined;
  }

  /** The error to expect in a derivative, beside its function's size over its variable's. */
  get gradientError(): number {
    return this.differences ? ROUNDINGS / this.differences.interval : ROUNDINGS;
  }

  /** What the noise that has been measured in f makes of the objective. */
  noiseInObjective({ values }: Point): number {
    const { n, userIndex, scales, squares, objective, objectiveScale } = this.form;
    const noise = this.differences?.noise;
    if (!noise) return 0;
    let variance = objective < 0 ? 0 : (noise[objective] / objectiveScale) ** 2;
    for (const i of squares?.rows ?? [])
      variance +=
        (((squares?.slope(i, values) ?? 0) * noise[userIndex[n + i]]) / scales[n + i]) ** 2;
    return Math.sqrt(variance);
  }

  /** Measures the noise in f, and estimates the point's derivatives again if that calls for longer steps. */
  *adaptToNoise(point: Point): Work<boolean> {
    if (!this.differences || !(yield* this.differences.adaptToNoise(point))) return false;
    return yield* this.differentiate(point);
  }

  /** The functions and all their derivatives at `point.values`. False if they are undefined there. */
  *evaluate(point: Point): Work<boolean> {
    yield this.ask(point);
    return this.receive(point) && (point.hasDerivatives || (yield* this.differentiate(point)));
  }

  /** Estimates the point's missing derivatives again, more accurately. False if that cannot be done. */
  *sharpen(point: Point): Work<boolean> {
    return this.differences?.sharpen() === true && (yield* this.differentiate(point));
  }

  /** The event that asks for the functions at `point.values`. Call `receive` after yielding it. */
  ask(point: Point): Batch {
    const needG = this.givesDerivatives && this.options.derivativeLinesearch;
    prepare(this.form, point.values, point.request, true, needG);
    this.requests[0] = point.request;
    return this.batch;
  }

  /** The event that asks for the Hessian of Σ `weights[i]` · f[i] at an evaluated point. */
  askHessian(point: Point, weights: Float64Array, values: Float64Array): Batch {
    const { form, arena } = this;
    // An `evaluate` may fill f and G whether or not they are wanted, so it gets arrays to spare.
    const request = (this.spare ??= newRequest(
      form.problem,
      arena.floats(form.G.rows.length),
      arena,
    ));
    prepare(form, point.values, request, false, false);
    fill(values.length, NaN, values);
    if (request.hessian?.values !== values) request.hessian = { weights, values };
    this.requests[0] = request;
    return this.batch;
  }

  /** Takes in the answer, with the derivatives if all came. False if the point is undefined. */
  receive(point: Point): boolean {
    const { request } = point;
    point.hasDerivatives = false;
    if (!isDefined(this.form, request)) return this.fail(request);
    const given = request.needG ? this.survey(request.G) : Given.None;
    if (given === Given.Infinite) return this.fail(request);
    this.assembleValues(point);
    if (this.form.squares && point.objective === Infinity) return false;
    if (!this.hasSeenIgnoredValue) this.lookForDroppedRow(request.f);
    if (given === Given.All) this.assembleDerivatives(point);
    return true;
  }

  /** Completes the derivatives of an evaluated point. False if they are undefined. */
  *differentiate(point: Point): Work<boolean> {
    const { form, options, host, arena } = this;
    const { request } = point;
    if (!this.givesDerivatives) {
      request.G.fill(NaN);
    } else if (!request.needG || point.hasDerivatives) {
      const f = request.f.slice();
      prepare(form, point.values, request, false, true);
      this.requests[0] = request;
      yield this.batch;
      request.f.set(f);
      if (request.rejected) return false;
    }
    const given = this.survey(request.G);
    if (given === Given.Infinite) return this.fail(request);
    if (given !== Given.All) {
      if (given === Given.None && !this.differences) this.givesDerivatives = false;
      this.differences ??= new Differences(form, options, host, arena);
      if (!(yield* this.differences.estimate(point))) return this.fail(request);
    }
    this.assembleDerivatives(point);
    return true;
  }

  /** Gives an evaluated point the G of one so near that differences could not tell them apart. */
  borrowDerivatives(from: Point, to: Point): void {
    to.request.G.set(from.request.G);
    this.assembleDerivatives(to);
  }

  /** Checks the given derivatives as `Verify level` asks. Returns the worst that is wrong, if any. */
  *verify(point: Point): Work<DerivativeNote | undefined> {
    const { form, options, host, arena, differences } = this;
    if (!this.givesDerivatives) return undefined;
    const isEstimated = (entry: number): boolean => differences?.missing[entry] === 1;
    return yield* new Verifier(form, point, isEstimated, options, host, arena).run();
  }

  /** Builds a point again from the user's answers, after the form's scales have changed. */
  reassemble(point: Point): void {
    this.assembleValues(point);
    this.assembleDerivatives(point);
  }

  private fail(request: Request): false {
    this.host.note(describeFailure(this.form, request));
    return false;
  }

  /** A linear row's f is ignored by design. But a row with an f and no entries at all is a mistake. */
  private lookForDroppedRow(f: Float64Array): void {
    const { n, m, nonlinearRows, userIndex, matrix } = this.form;
    let hasEntries: Uint8Array | undefined;
    for (let i = nonlinearRows; i < m; i++) {
      const index = userIndex[n + i];
      if (f[index] === 0) continue;
      this.hasSeenIgnoredValue = true;
      if (!hasEntries) {
        hasEntries = new Uint8Array(m);
        for (const row of matrix.index.subarray(0, matrix.start[n])) hasEntries[row] = 1;
      }
      if (!hasEntries[i]) this.host.note({ kind: "warning", about: "dropped-row", index });
    }
  }

  private survey(G: Float64Array): Given {
    // Zero times a number is zero, and times anything else it is NaN.
    let probe = 0;
    for (let e = 0; e < G.length; e++) probe += 0 * G[e];
    if (probe === 0) return Given.All;

    const { slots } = this.form;
    const first = slots.length - G.length;
    let missing = 0;
    let given = 0;
    for (let e = 0; e < G.length; e++) {
      if (slots[first + e] < 0) continue;
      // No step follows the slope of a fixed variable, such as that of √a at a = 0.
      if (Math.abs(G[e]) === Infinity && this.isOfFixedVariable(e)) G[e] = 0;
      if (Number.isFinite(G[e])) given++;
      else if (Number.isNaN(G[e])) missing++;
      else return Given.Infinite;
    }
    if (missing === 0) return Given.All;
    const promised = this.options.derivativeOption === 1 && this.givesDerivatives;
    return promised ? Given.Infinite : given > 0 ? Given.Some : Given.None;
  }

  private isOfFixedVariable(entry: number): boolean {
    const { G, columnOf, lower, upper, problem } = this.form;
    const j = columnOf[G.cols[entry] - (problem.indexBase ?? 0)];
    return lower[j] === upper[j];
  }

  private assembleValues(point: Point): void {
    const { form, Qx } = this;
    const { n, m, nonlinearRows, userIndex, scales, lower, upper } = form;
    const { start, index, values: A } = form.matrix;
    const { values } = point;
    const { f } = point.request;
    for (let j = n; j < n + nonlinearRows; j++) values[j] = f[userIndex[j]] / scales[j];
    for (let j = n + nonlinearRows; j < n + m; j++) values[j] = 0;
    for (let j = 0; j < n; j++) {
      const x = values[j];
      for (let k = start[j], end = start[j + 1]; k < end; k++) values[n + index[k]] += A[k] * x;
    }
    point.violation = 0;
    for (let j = n; j < n + nonlinearRows; j++) {
      const excess = violation(values[j], lower[j], upper[j]) * Math.min(1, scales[j]);
      point.violation = Math.max(point.violation, excess);
    }
    point.objective = dot(n, form.cost, values);
    if (form.nonlinearObjective) point.objective += f[form.objective] / form.objectiveScale;
    if (form.squares) point.objective += form.squares.value(values);
    if (!Qx) return;
    form.Q?.multiply(Qx.length, values, Qx);
    point.objective += 0.5 * dot(Qx.length, Qx, values);
  }

  private addGradientOfSquares(
    squares: Squares,
    { values, jacobian, gradient, ofSquares }: Point,
  ): void {
    const { slopes } = this;
    squares.slopes(values, slopes);
    for (let j = 0; j < ofSquares.length; j++)
      gradient[j] += ofSquares[j] = jacobian.columnDot(j, slopes);
  }

  private assembleDerivatives(point: Point): void {
    const { form, Qx } = this;
    const { slots, derivativeScales, matrix } = form;
    const jacobian = point.jacobian.values;
    const { G } = point.request;
    copy(jacobian.length, matrix.values, jacobian);
    for (let e = 0, k = slots.length - G.length; e < G.length; e++, k++) {
      if (slots[k] >= 0) jacobian[slots[k]] += G[e] * derivativeScales[e];
    }
    point.hasDerivatives = true;
    if (form.squares) this.addGradientOfSquares(form.squares, point);
    if (!Qx) return;
    form.Q?.multiply(Qx.length, point.values, Qx);
    axpy(Qx.length, 1, Qx, point.gradient);
  }
}
