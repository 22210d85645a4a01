import { expect, test } from "vitest";
import { forEachMethod } from "../support/methods.js";
import { smooth } from "../support/problems.js";
import { times } from "../support/random.js";

forEachMethod((solve) => {
  test("a chain that is too short is infeasible, though its linearizations are consistent", () => {
    // Twelve links of length ½ must span 8. Stretched evenly, each is too long by (⅔)² − (½)².
    const links = 12;
    const joint = (x, k) =>
      k === 0 ? [0, 0] : k === links ? [8, 0] : [x[2 * k - 2], x[2 * k - 1]];
    const squared = (k) => (x) =>
      (joint(x, k + 1)[0] - joint(x, k)[0]) ** 2 + (joint(x, k + 1)[1] - joint(x, k)[1]) ** 2;
    const height = (x) => x.reduce((sum, value, j) => sum + (j % 2) * value, 0);
    const x0 = times(links - 1, (k) => [
      (8 * (k + 1)) / links,
      -0.1 * Math.sin((Math.PI * (k + 1)) / links),
    ]).flat();
    const result = solve(
      smooth(
        height,
        x0,
        times(links, (k) => [-Infinity, squared(k), 0.25]),
      ),
    );
    expect(result.status).toBe("infeasible");
    expect(result.sInf).toBeCloseTo(links * (4 / 9 - 1 / 4), 3);
    expect(result.counts.major).toBeLessThan(400);
  });
});
