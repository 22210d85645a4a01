import { clamp } from "../linalg/vector.js";
import { distance } from "./design.js";
import type { Surface } from "./interpolation.js";
import { isBetter, type Trial } from "./method.js";

/** The half-width of a new trust region, and those at which the best valley and the others are left. */
const FIRST_RADIUS = 0.15;
const LAST_RADIUS = 3e-4;
const LAST_RADIUS_ELSEWHERE = 0.02;
/** Trials this close, times the root of the dimension, are taken to lie in one valley. */
const VALLEY = 0.12;
/** A valley must yield this much of the surface's height in each stint, of this many steps or one for each axis. */
const LEAST_GAIN = 0.1;
const STINT = 10;

/**
 * The valley that is being searched closely, with a trust region around its best trial. When that
 * shrinks away or the gains dwindle, the focus moves to the best trial that seems to lie in another
 * valley. An unfinished best valley gets another turn after each of those.
 */
export class Focus {
  centre: Trial | undefined = undefined;
  radius = FIRST_RADIUS;
  /** The centre when this stint began, and the steps since. */
  private stint: { from: Trial | undefined; steps: number } = { from: undefined, steps: 0 };
  private readonly left: Trial[] = [];
  private resting: { centre: Trial; radius: number } | undefined = undefined;

  /** Decides where the next local step is taken, if anywhere. */
  choose(trials: readonly Trial[], best: Trial, surface: Surface): void {
    const { centre, resting } = this;
    if (centre !== best && !this.left.includes(best)) return this.moveTo(best);
    if (centre && !this.isExhausted(centre, best, surface)) return;
    if (centre) this.left.push(centre);
    if (centre === best && this.radius >= LAST_RADIUS) {
      this.resting = { centre, radius: this.radius };
    } else if (resting?.centre === best) {
      this.resting = undefined;
      return this.moveTo(best, resting.radius);
    }
    this.moveTo(this.findValley(trials));
  }

  /**
   * Judges a step from the centre, or the lack of one. It was the surface's own descent, or else a
   * look around to teach the surface. Returns whether it went downhill.
   */
  review(trial: Trial | undefined, isLook: boolean): boolean {
    const centre = this.centre as Trial;
    this.stint.steps++;
    if (!trial || !isBetter(trial, centre)) {
      this.radius *= 0.6;
      return false;
    }
    const length = trial.u.reduce((most, x, j) => Math.max(most, Math.abs(x - centre.u[j])), 0);
    this.radius = isLook
      ? 0.8 * this.radius
      : clamp(2 * length, 0.7 * this.radius, 2 * FIRST_RADIUS);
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

  /** The best trial with no better one nearby, outside the valleys that have been searched. */
  private findValley(trials: readonly Trial[]): Trial | undefined {
    const near = VALLEY * Math.sqrt(trials[0].u.length);
    const ranked = trials
      .filter(({ violation }) => violation < Infinity)
      .sort((a, b) => (isBetter(a, b) ? -1 : +isBetter(b, a)));
    const isLowest = (trial: Trial, rank: number): boolean =>
      !ranked.some((other, k) => k < rank && distance(trial.u, other.u) < near);
    return ranked.find(
      (trial, rank) => !trial.isLocal && !this.left.includes(trial) && isLowest(trial, rank),
    );
  }

  private moveTo(centre: Trial | undefined, radius = FIRST_RADIUS): void {
    this.centre = centre;
    this.radius = radius;
    this.stint = { from: centre, steps: 0 };
  }
}
