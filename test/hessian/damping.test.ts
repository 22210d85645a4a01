import { expect, test } from "vitest";
import { Damping } from "../../src/hessian/damping.js";

test("the damping adds the curvature that a cut step lacked, in the metric that it multiplies", () => {
  const [p, metric, length] = [[3, 4], [1e-3, 1e-2], 0.05];
  const damping = new Damping({ n: 2, nonlinearVariables: 2 });
  damping.follow({ from: { gradient: [0, 0] }, p, Hp: [6, 8], length }, metric);
  const added = damping.shift * (metric[0] * 9 + metric[1] * 16);
  expect(added).toBeCloseTo((6 * 3 + 8 * 4) / length, 8);
});
