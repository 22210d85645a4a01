import { State } from "../../core/method.js";
import type { KktSystem } from "../../kkt/system.js";
import type { Sliced } from "../../linalg/slices.js";
import { REAL_ZERO } from "../../linalg/vector.js";
import type { WorkingSet } from "../working-set.js";
import type { ConvexProgram, PrimalDual } from "./primal-dual.js";
import { INEXACTNESS, MAX_SOLVES, ROUNDING } from "../tuning.js";

/**
 * The primal-dual active-set method of Hintermüller, Ito and Kunisch. It solves the equations of a
 * guessed working set, and then mends every wrong guess at once: a free variable that broke a bound
 * is fixed, and a fixed one with a multiplier of the wrong sign is freed. From a good guess that
 * takes a round or two, but it may also never settle.
 */
export class PrimalDualActiveSet {
  /** −1 or 1 for an elastic slack that is free below or above its bounds. */
  readonly piece: Int8Array;
  /** Whether the last round's equations were met, as they cannot be if they contradict each other. */
  isAccurate = false;
  private readonly step: Float64Array;
  private dualError = REAL_ZERO;
  private dualTolerance = REAL_ZERO;

  constructor(
    private readonly system: KktSystem,
    private readonly point: PrimalDual,
    private readonly set: WorkingSet,
  ) {
    this.piece = new Int8Array(set.size);
    this.step = new Float64Array(set.size);
  }

  /** Solves on the current working set and corrects it. Returns how many guesses were wrong. */
  *round(program: ConvexProgram, mayBeInexact: boolean): Sliced<number> {
    this.impose(program);
    yield* this.system.factorizeForProgram(program.hessian);
    this.solve(program, mayBeInexact);
    return this.correct(program);
  }

  private solve(program: ConvexProgram, mayBeInexact: boolean): void {
    const { system, point, step } = this;
    const { n, m, v, pi } = point;
    point.evaluate(program);
    this.dualTolerance = program.optimalityTolerance;
    let previous = this.loadResiduals(program);
    if (mayBeInexact)
      this.dualTolerance = Math.max(this.dualTolerance, INEXACTNESS * this.dualError);
    for (let solves = 1; ; solves++) {
      system.solve(step);
      for (let j = 0; j < n; j++) v[j] += step[j];
      for (let i = 0; i < m; i++) pi[i] -= step[n + i];
      point.evaluate(program);
      const error = this.loadResiduals(program);
      this.isAccurate = error <= 1;
      if (this.isAccurate || solves === MAX_SOLVES || (solves > 1 && !(error < 0.7 * previous)))
        break;
      previous = error;
    }
    // Rows that are nearly dependent do not show in the inertia.
    if (!this.isAccurate) system.hasDependentRows = true;
  }

  /** Puts the fixed variables on their bounds, and gives each free slack the multiplier of its piece. */
  private impose({ lower, upper, weights }: ConvexProgram): void {
    const { set, piece } = this;
    const { state } = set;
    const { n, v, pi } = this.point;
    const { diagonal } = this.system;
    for (let j = 0; j < state.length; j++) {
      const isFree = set.isFree(j);
      if (!isFree) v[j] = state[j] === State.AtUpper ? upper[j] : lower[j];
      diagonal[j] = isFree === j < n ? 0 : Infinity;
      if (isFree && j >= n) pi[j - n] = weights ? -piece[j] * weights[j] : 0;
    }
  }

  /** Sets up the right-hand side of Newton's step, and returns its size beside the tolerances. */
  private loadResiduals({ feasibilityTolerance }: ConvexProgram): number {
    const { step } = this;
    const { n, m, v, d, rowResidual, dualSize, primalSize } = this.point;
    const { diagonal } = this.system;
    let dual = 0;
    let primal = 0;
    for (let j = 0; j < n; j++) {
      step[j] = diagonal[j] === 0 ? -d[j] : 0;
      dual = Math.max(dual, Math.abs(step[j]));
    }
    for (let i = 0; i < m; i++) {
      if (diagonal[n + i] !== 0) v[n + i] += rowResidual[i];
      step[n + i] = diagonal[n + i] === 0 ? -rowResidual[i] : 0;
      primal = Math.max(primal, Math.abs(step[n + i]));
    }
    this.dualError = dual;
    return Math.max(
      dual / (this.dualTolerance + ROUNDING * dualSize),
      primal / (feasibilityTolerance + ROUNDING * primalSize),
    );
  }

  private correct({ lower, upper, weights, feasibilityTolerance: slack }: ConvexProgram): number {
    const { set, piece } = this;
    const { state } = set;
    const { v, d, dualSize } = this.point;
    const tolerance = this.dualTolerance + ROUNDING * dualSize;
    let changes = 0;
    for (let j = 0; j < state.length; j++) {
      const role: State = state[j];
      if (set.isFree(j)) {
        // The bound that it has crossed, out of its piece.
        let side = v[j] < lower[j] - slack ? -1 : v[j] > upper[j] + slack ? 1 : 0;
        if (piece[j] < 0) side = v[j] > lower[j] + slack ? -1 : 0;
        if (piece[j] > 0) side = v[j] < upper[j] - slack ? 1 : 0;
        if (side === 0) continue;
        set.restOnBound(j, side);
        piece[j] = 0;
      } else {
        const wantsIn =
          role === State.AtLower ? d[j] < -tolerance : role === State.AtUpper && d[j] > tolerance;
        const wantsOut =
          weights !== undefined && weights[j] > 0 && Math.abs(d[j]) > weights[j] + tolerance;
        if (!wantsIn && !wantsOut) continue;
        set.free(j);
        piece[j] = wantsIn ? 0 : -Math.sign(d[j]);
      }
      changes++;
    }
    return changes;
  }
}
