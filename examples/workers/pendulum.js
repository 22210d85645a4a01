// Swing a damped pendulum up to one radian and bring it to rest there, with the least effort.
// The variables are the torques in equal spans of time. There are no derivatives, so each gradient
// takes one simulation for each span, and those can run side by side.
const SPANS = 8;
const DURATION = 4;
const STEPS_PER_SPAN = 20_000;

/** The slow part, which the workers run: the final angle and speed, and the effort. */
export function simulate(torques) {
  const dt = DURATION / SPANS / STEPS_PER_SPAN;
  let [angle, speed, effort] = [0, 0, 0];
  for (const torque of torques) {
    for (let step = 0; step < STEPS_PER_SPAN; step++) {
      speed += dt * (torque - Math.sin(angle) - 0.1 * speed);
      angle += dt * speed;
    }
    effort += (torque ** 2 * DURATION) / SPANS;
  }
  return [angle, speed, effort];
}

/** The problem, but for `evaluate`. Its rows are what `simulate` returns. */
export const pendulum = {
  n: SPANS,
  nF: 3,
  objRow: 2,
  G: "dense",
  xLow: Array(SPANS).fill(-0.7),
  xUpp: Array(SPANS).fill(0.7),
  FLow: [1, 0, -Infinity],
  FUpp: [1, 0, Infinity],
};
