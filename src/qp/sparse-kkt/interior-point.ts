import type { KktSystem } from "../../kkt/system.js";
import type { Sliced } from "../../linalg/slices.js";
import { clamp, dot, fill, maxNorm, REAL_ZERO, violation } from "../../linalg/vector.js";
import type { WorkingSet } from "../working-set.js";
import type { ConvexProgram, PrimalDual } from "./primal-dual.js";
import { TO_BOUNDARY } from "../tuning.js";

/**
 * Mehrotra's predictor-corrector method, which finds the working set in a few dozen factorizations
 * however poor the guess. Its variables z are v and, in elastic mode, each row's shortfall and
 * excess. Each finite bound has a distance t and a multiplier λ, whose products it drives to zero.
 */
export class InteriorPointMethod {
  /** The last step length. */
  step = REAL_ZERO;
  /** The steps along the last direction at which a t, and a λ, reach zero. */
  private primalRoom = REAL_ZERO;
  private dualRoom = REAL_ZERO;
  private count = 0;
  private readonly z: Float64Array;
  private readonly dz: Float64Array;
  /** Each variable's Σ λ/t, which is infinite if it is fixed, and its dual residual. */
  private readonly sigma: Float64Array;
  private readonly residual: Float64Array;
  private readonly rhs: Float64Array;
  /** Bound b says that sign · (z[variable] − value) = t ≥ 0. */
  private bounds = 0;
  private readonly variable: Int32Array;
  private readonly sign: Int8Array;
  private readonly value: Float64Array;
  private readonly t: Float64Array;
  private readonly lambda: Float64Array;
  private readonly dt: Float64Array;
  private readonly dLambda: Float64Array;
  /** What each product t λ should become. */
  private readonly target: Float64Array;

  constructor(
    private readonly system: KktSystem,
    private readonly point: PrimalDual,
  ) {
    const { n, m } = point;
    const floats = (length: number): Float64Array => new Float64Array(length);
    [this.z, this.dz, this.sigma, this.residual] = [0, 1, 2, 3].map(() => floats(n + 3 * m));
    this.rhs = floats(n + m);
    const most = 2 * n + 4 * m;
    this.variable = new Int32Array(most);
    this.sign = new Int8Array(most);
    [this.value, this.t, this.lambda, this.dt, this.dLambda, this.target] = [0, 1, 2, 3, 4, 5].map(
      () => floats(most),
    );
  }

  /** The sum of the products t λ: how far the objective may be above its minimum. */
  get gap(): number {
    return dot(this.bounds, this.t, this.lambda);
  }

  /** What the shortfalls and excesses cost. */
  penalty({ weights }: ConvexProgram): number {
    const { n, m } = this.point;
    let sum = 0;
    for (let j = n + m; weights && j < this.count; j++)
      sum += weights[n + ((j - n) % m)] * this.z[j];
    return sum;
  }

  /** Starts where the bounds, acting as springs, balance the objective. Unless v is a step from
   * some good point, the sizes of the bounds also hint at how far there is to go. */
  *start(program: ConvexProgram, isStep: boolean): Sliced<void> {
    const { system, point, z, sigma, t, lambda, variable, sign, value } = this;
    const { n, m } = point;
    const { lower, upper, weights, cost } = program;
    this.listBounds(program);
    const curvature = system.curvature();
    point.pi.fill(0);
    z.fill(0);
    for (let j = 0; j < n + m; j++) {
      z[j] = clamp(0, lower[j], upper[j]);
      if (sigma[j] < Infinity)
        sigma[j] = lower[j] > -Infinity || upper[j] < Infinity ? curvature : 0;
    }
    for (let j = n + m; j < this.count; j++) if (sigma[j] < Infinity) sigma[j] = 1e3 * curvature;
    this.evaluate(program);
    yield* this.factorize(program);
    for (let j = 0; j < this.count; j++) this.dz[j] = j < n + m ? -point.d[j] : 0;
    this.solve();
    this.advance(1, 1);

    let distance = Math.max(0.1 * maxNorm(n + m, z), program.feasibilityTolerance);
    for (let j = 0; j < n + m; j++)
      distance = Math.max(distance, violation(z[j], lower[j], upper[j]));
    if (!isStep) distance = Math.max(distance, 0.1 * this.typicalBound());
    const force = Math.max(curvature * distance, maxNorm(n, cost), 0.1 * maxNorm(m, point.pi));
    for (let b = 0; b < this.bounds; b++) {
      const j = variable[b];
      if (weights && j >= n + m) {
        lambda[b] = Math.max(weights[n + ((j - n) % m)], force);
        z[j] = t[b] = (force * distance) / lambda[b];
      } else {
        t[b] = Math.max(sign[b] * (z[j] - value[b]), distance);
        lambda[b] = (force * distance) / t[b];
      }
    }
    this.evaluate(program);
  }

  *iterate(program: ConvexProgram): Sliced<void> {
    const { bounds, variable, sigma, t, lambda, dt, dLambda, target } = this;
    for (let j = 0; j < this.count; j++) if (sigma[j] < Infinity) sigma[j] = 0;
    for (let b = 0; b < bounds; b++) sigma[variable[b]] += Math.min(lambda[b] / t[b], 1e200);
    yield* this.factorize(program);

    fill(bounds, 0, target);
    this.newtonStep(program);
    const [primal, dual] = [Math.min(1, this.primalRoom), Math.min(1, this.dualRoom)];
    const probe = Math.min(primal, dual);
    let reached = 0;
    for (let b = 0; b < bounds; b++)
      reached += (t[b] + primal * dt[b]) * (lambda[b] + dual * dLambda[b]);
    const { gap } = this;
    const centre = (Math.min(1, reached / gap) ** 3 * gap) / bounds;
    // After a short probe, the second-order term is a poor guide.
    const trust = probe < 0.1 ? probe : 1;
    for (let b = 0; b < bounds; b++) target[b] = centre - trust * dt[b] * dLambda[b];
    this.newtonStep(program);
    this.step = Math.min(1, TO_BOUNDARY * this.primalRoom);
    const dualStep = Math.min(1, TO_BOUNDARY * this.dualRoom);

    this.advance(this.step, dualStep);
    for (let b = 0; b < bounds; b++) {
      t[b] += this.step * dt[b];
      lambda[b] += dualStep * dLambda[b];
    }
    this.evaluate(program);
  }

  /** The largest error in the rows and in the bounds' distances. */
  primalError(): number {
    const { z, variable, sign, value, t } = this;
    let error = maxNorm(this.point.m, this.point.rowResidual);
    for (let b = 0; b < this.bounds; b++)
      error = Math.max(error, -sign[b] * (z[variable[b]] - value[b]));
    return Number.isNaN(dot(this.count, z, z) + dot(this.bounds, t, t)) ? NaN : error;
  }

  dualError(): number {
    return maxNorm(this.count, this.residual);
  }

  /**
   * Guesses the working set, and folds the shortfalls and excesses into the slacks. By Tapia's
   * indicator, a bound is active if its distance is shrinking faster than its multiplier.
   */
  finish({ lower, upper }: ConvexProgram, set: WorkingSet, piece: Int8Array): void {
    const { z, variable, sign, t, lambda, dt, dLambda } = this;
    const { n, m, v } = this.point;
    for (let j = 0; j < n + m; j++) {
      if (lower[j] === upper[j]) set.restOnBound(j, 0);
      else set.free(j);
    }
    piece.fill(0);
    for (let b = 0; b < this.bounds; b++) {
      const j = variable[b];
      const isActive = dt[b] / t[b] < dLambda[b] / lambda[b];
      if (j < n + m) {
        if (isActive) set.restOnBound(j, -sign[b]);
        continue;
      }
      const slack = n + ((j - n) % m);
      const side = j < n + 2 * m ? -1 : 1;
      v[slack] += side * z[j];
      if (isActive) continue;
      set.free(slack);
      piece[slack] = side;
    }
  }

  private typicalBound(): number {
    const sizes = this.value
      .subarray(0, this.bounds)
      .filter((value) => value !== 0)
      .map(Math.abs)
      .sort();
    return sizes[sizes.length >> 1] ?? 0;
  }

  private listBounds({ lower, upper, weights }: ConvexProgram): void {
    const { n, m } = this.point;
    this.count = weights ? n + 3 * m : n + m;
    this.bounds = 0;
    const add = (j: number, sign: number, value: number): void => {
      if (!Number.isFinite(value)) return;
      this.variable[this.bounds] = j;
      this.sign[this.bounds] = sign;
      this.lambda[this.bounds] = 0;
      this.value[this.bounds++] = value;
    };
    for (let j = 0; j < n + m; j++) {
      this.sigma[j] = lower[j] === upper[j] ? Infinity : 0;
      if (lower[j] === upper[j]) continue;
      add(j, 1, lower[j]);
      add(j, -1, upper[j]);
    }
    for (let j = n + m; weights && j < this.count; j++) {
      const slack = n + ((j - n) % m);
      const exists =
        weights[slack] > 0 && Number.isFinite(j < n + 2 * m ? lower[slack] : upper[slack]);
      this.sigma[j] = exists ? 0 : Infinity;
      if (exists) add(j, 1, 0);
    }
  }

  /** The entry of variable j's column, for a slack or an excess (−1) or a shortfall (1). */
  private entry(j: number): number {
    const { n, m } = this.point;
    return j >= n + m && j < n + 2 * m ? 1 : -1;
  }

  /** Brings the point and its residuals up to date with z. */
  evaluate(program: ConvexProgram): void {
    const { point, z, sigma, residual, variable, sign, lambda } = this;
    const { n, m, v, d, pi, rowResidual } = point;
    for (let j = 0; j < n + m; j++) v[j] = z[j];
    point.evaluate(program);
    for (let j = n; j < n + m; j++) {
      // A slack with no bounds simply follows its row.
      if (program.lower[j] > -Infinity || program.upper[j] < Infinity) continue;
      v[j] = z[j] += rowResidual[j - n];
      rowResidual[j - n] = 0;
    }
    for (let j = 0; j < n + m; j++) residual[j] = sigma[j] < Infinity ? d[j] : 0;
    for (let j = n + m; program.weights && j < this.count; j++) {
      const i = (j - n) % m;
      residual[j] = sigma[j] < Infinity ? program.weights[n + i] - this.entry(j) * pi[i] : 0;
      rowResidual[i] += this.entry(j) * z[j];
    }
    for (let b = 0; b < this.bounds; b++) residual[variable[b]] -= sign[b] * lambda[b];
  }

  /** Eliminates the unit columns, each of which adds 1/Σ to its row's diagonal. */
  private *factorize(program: ConvexProgram): Sliced<void> {
    const { sigma, system } = this;
    const { n, m } = this.point;
    for (let j = 0; j < n; j++) system.diagonal[j] = sigma[j];
    for (let j = n; j < n + m; j++) system.diagonal[j] = 1 / sigma[j];
    for (let j = n + m; j < this.count; j++) system.diagonal[n + ((j - n) % m)] += 1 / sigma[j];
    const before = system.form.diagonal[0];
    yield* system.factorizeForProgram(program.hessian);
    if (system.form.diagonal[0] !== before) this.evaluate(program);
  }

  /** Sets dz, dt and dλ for the current targets. Only in an LP can z and λ take steps of their own. */
  private newtonStep({ hessian }: ConvexProgram): void {
    const { z, dz, residual, bounds, variable, sign, value, t, lambda, dt, dLambda, target } = this;
    for (let j = 0; j < this.count; j++) dz[j] = -residual[j];
    for (let b = 0; b < bounds; b++) {
      const j = variable[b];
      dt[b] = sign[b] * (z[j] - value[b]) - t[b];
      dz[j] += sign[b] * ((target[b] - lambda[b] * dt[b]) / t[b] - lambda[b]);
    }
    this.solve();
    let [primalRate, dualRate] = [0, 0];
    for (let b = 0; b < bounds; b++) {
      dt[b] += sign[b] * dz[variable[b]];
      dLambda[b] = (target[b] - lambda[b] * dt[b]) / t[b] - lambda[b];
      primalRate = Math.max(primalRate, -dt[b] / t[b]);
      dualRate = Math.max(dualRate, -dLambda[b] / lambda[b]);
    }
    if (hessian.size > 0) primalRate = dualRate = Math.max(primalRate, dualRate);
    this.primalRoom = 1 / primalRate;
    this.dualRoom = 1 / dualRate;
  }

  /** Turns the dual right-hand side in `dz` into the step, and leaves −dπ in the tail of `rhs`. */
  private solve(): void {
    const { dz, sigma, rhs, count } = this;
    const { n, m, rowResidual } = this.point;
    for (let j = 0; j < n; j++) rhs[j] = dz[j];
    for (let i = 0; i < m; i++) rhs[n + i] = -rowResidual[i];
    for (let j = n; j < count; j++) {
      if (sigma[j] > 0) rhs[n + ((j - n) % m)] -= (this.entry(j) * dz[j]) / sigma[j];
    }
    this.system.solve(rhs);
    for (let j = 0; j < n; j++) dz[j] = rhs[j];
    for (let j = n; j < count; j++) {
      const i = (j - n) % m;
      dz[j] = sigma[j] > 0 ? (dz[j] - this.entry(j) * rhs[n + i]) / sigma[j] : 0;
    }
  }

  private advance(step: number, dualStep: number): void {
    const { z, dz, rhs } = this;
    const { n, m, pi } = this.point;
    for (let j = 0; j < this.count; j++) z[j] += step * dz[j];
    for (let i = 0; i < m; i++) pi[i] -= dualStep * rhs[n + i];
  }
}
