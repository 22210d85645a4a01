import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { distance, spaceFillingDesign } from "../../src/global/design.js";
import { findSimplex, Interpolation, KERNELS } from "../../src/global/interpolation.js";
import { Random } from "../../src/linalg/random.js";
import { expectNear } from "../support/dense.js";
import { forSeeds, times } from "../support/random.js";

/** The coefficients from Gutmann's whole system, by a dense solve. */
function coefficients(kernel, points, values) {
  const tail = points.map((u) => [...u, 1]);
  const top = points.map((u, i) => [
    ...points.map((v) => kernel.value(distance(u, v))),
    ...tail[i],
  ]);
  const bottom = tail[0].map((_, j) => [...tail.map((row) => row[j]), ...tail[0].map(() => 0)]);
  return solve(
    new Matrix([...top, ...bottom]),
    Matrix.columnVector([...values, ...tail[0].map(() => 0)]),
  ).to1DArray();
}

test.each(Object.entries(KERNELS))(
  "the updated %s factors agree with the whole system",
  (_, kernel) => {
    forSeeds(15, (draw) => {
      const d = draw.integer(1, 4);
      const design = spaceFillingDesign(
        d > 1 ? draw.integer(6, 90) : 9,
        d,
        new Random(draw.integer(1, 99)),
      );
      const interpolation = new Interpolation(
        kernel,
        findSimplex(design, d).map((k) => design[k]),
      );
      for (const u of design) interpolation.add(u);
      const { points } = interpolation;
      expect(points).toHaveLength(design.length);

      const values = Float64Array.from(points, () => draw.real(-1, 1));
      const surface = interpolation.fit(values);
      expectNear(
        points.map((u) => surface.value(u)),
        values,
        1e-7,
      );

      const y = Float64Array.from(times(d, () => draw.real(0, 1)));
      const mu = coefficients(kernel, [...points, y], [...points.map(() => 0), 1])[points.length];
      expect(interpolation.room(y) * mu).toBeCloseTo(1, 4);
      const shifted = (j, h) => surface.value(y.map((value, k) => (k === j ? value + h : value)));
      expectNear(
        surface.gradient(y),
        times(d, (j) => (shifted(j, 1e-6) - shifted(j, -1e-6)) / 2e-6),
        1e-4,
      );
    });
  },
);
