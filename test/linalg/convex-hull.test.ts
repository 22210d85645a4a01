import { expect, test } from "vitest";
import { leastInHull } from "../../src/linalg/convex-hull.js";
import { dot, expectNear } from "../support/dense.js";
import { forSeeds, times } from "../support/random.js";

const weightsOf = (vectors) => leastInHull(vectors.map((v) => Float64Array.from(v)));

test.each([
  ["one point", [[3, 4]], [1]],
  [
    "an end of a segment",
    [
      [5, 1],
      [1, 0],
    ],
    [0, 1],
  ],
  [
    "the inside of a segment",
    [
      [1, 3],
      [1, -1],
    ],
    [0.25, 0.75],
  ],
  [
    "a triangle round the origin",
    [
      [2, 0],
      [-1, 1],
      [-1, -1],
    ],
    [1 / 3, 1 / 3, 1 / 3],
  ],
])("%s", (_, vectors, expected) => {
  expectNear(weightsOf(vectors), expected, 1e-12);
});

test("no vertex lies nearer along the point found, with repeats and in any units", () => {
  forSeeds(200, ({ integer, real, vector, pick }) => {
    const [n, unit, offset] = [integer(1, 6), 10 ** real(-9, 9), real(0, 1)];
    const vectors = times(integer(1, 15), () => vector(n).map((v) => unit * (v + offset)));
    vectors.push(pick(vectors));
    const weights = weightsOf(vectors);
    expect(Math.min(...weights)).toBeGreaterThanOrEqual(0);
    expect(weights.reduce((sum, w) => sum + w)).toBeCloseTo(1, 10);
    const point = times(n, (j) =>
      dot(
        vectors.map((v) => v[j]),
        weights,
      ),
    );
    const nearest = Math.min(...vectors.map((v) => dot(v, point)));
    expect((dot(point, point) - nearest) / unit ** 2).toBeLessThan(1e-9);
  });
});
