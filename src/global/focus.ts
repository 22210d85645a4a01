import { clamp } from "../linalg/vector.js";
import { distance } from "./design.js";
import type { Surface } from "./interpolation.js";
import { isBetter, type Trial } from "./sampler.js";
import {
  FIRST_RADIUS,
  LAST_RADIUS,
  LAST_RADIUS_ELSEWHERE,
  LEAST_GAIN,
  STINT,
  VALLEY,
} from "./tuning.js";

/**
 * The valley that is being searched closely, with a trust region around its best trial. When that
 * shrinks away or the gains dwindle, the focus moves to the best trial that seems to lie in another
 * valley. An unfinished best valley gets another turn after each of those.
 */
export class Focus {
  centre: Trial | undefined = undefined;
  radius = FIRST_RADIUS;
  /** The centres since the last step that failed, oldest first. */
  private trail: Trial[] = [];
  /** The centre when this stint began, and the steps since. */
  private stint: { from: Trial | undefined; steps: number } = { from: undefined, steps: 0 };
  private readonly left: Trial[] = [];
  private resting: { centre: Trial; radius: number } | undefined = undefined;

  /** Decides where the next local step is taken, if anywhere. */
  choose(trials: readonly Trial[], best: Trial, surface: Surface): void {
    const { centre, resting } = this;
    if (centre !== best && !this.left.includes(best)) return this.moveTo(best, FIRST_RADIUS);
    if (centre && !this.isExhausted(centre, best, surface)) return;
    if (centre) this.left.push(centre);
    if (centre === best && this.radius >= LAST_RADIUS) {
      this.resting = { centre, radius: this.radius };
    } else if (resting?.centre === best) {
      this.resting = undefined;
      return this.moveTo(best, resting.radius);
    }
    this.moveTo(this.findValley(trials, surface), FIRST_RADIUS);
  }

  /** In a narrow valley the surface only creeps. Hooke and Jeeves' move strides on the way that it went. */
  stride(): Float64Array | undefined {
    const from = this.trail.at(-2)?.u;
    return from && this.centre?.u.map((x, j) => clamp(x + 2 * (x - from[j]), 0, 1));
  }

  /**
   * Judges a step from the centre, or the lack of one. It was the surface's own descent, a look
   * around to teach the surface, or a stride. Returns whether it went downhill.
   */
  review(trial: Trial | undefined, kind: "descent" | "look" | "stride"): boolean {
    const centre = this.centre as Trial;
    this.stint.steps++;
    if (!trial || !isBetter(trial, centre)) {
      this.trail = [];
      if (kind !== "stride") this.radius *= 0.6;
      return false;
    }
    const length = trial.u.reduce((most, x, j) => Math.max(most, Math.abs(x - centre.u[j])), 0);
    this.radius =
      kind === "look" ? 0.8 * this.radius : clamp(2 * length, 0.7 * this.radius, 2 * FIRST_RADIUS);
    this.trail.push(centre);
    this.centre = trial;
    return true;
  }

  private isExhausted(centre: Trial, best: Trial, surface: Surface): boolean {
    if (this.radius < (centre === best ? LAST_RADIUS : LAST_RADIUS_ELSEWHERE)) return true;
    const { from = centre, steps } = this.stint;
    if (steps < Math.max(STINT, centre.u.length)) return false;
    this.stint = { from: centre, steps: 0 };
    return from.violation === 0 && surface.value(from.u) - surface.value(centre.u) < LEAST_GAIN;
  }

  /** The best trial with no better one nearby and, if possible, a ridge between it and the valleys left. */
  private findValley(trials: readonly Trial[], surface: Surface): Trial | undefined {
    const near = VALLEY * Math.sqrt(trials[0].u.length);
    const ranked = trials
      .filter(({ violation }) => violation < Infinity)
      .sort((a, b) => (isBetter(a, b) ? -1 : +isBetter(b, a)));
    const isLowest = (trial: Trial, rank: number): boolean =>
      !ranked.some((other, k) => k < rank && distance(trial.u, other.u) < near);
    const fresh = ranked.filter(
      (trial, rank) => !trial.isLocal && !this.left.includes(trial) && isLowest(trial, rank),
    );
    return fresh.find(({ u }) => this.left.every((end) => hasRidge(surface, u, end.u))) ?? fresh[0];
  }

  private moveTo(centre: Trial | undefined, radius: number): void {
    this.centre = centre;
    this.radius = radius;
    this.trail = [];
    this.stint = { from: centre, steps: 0 };
  }
}

/** Whether the way from a to b leads over something higher than both. */
function hasRidge(surface: Surface, a: Float64Array, b: Float64Array): boolean {
  const height = Math.max(surface.value(a), surface.value(b));
  return [0.2, 0.4, 0.6].some((t) => surface.value(a.map((x, j) => x + t * (b[j] - x))) > height);
}
