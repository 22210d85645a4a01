import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { SparseLdl } from "../../src/ldl/ldl.js";
import { Analysis } from "../../src/ldl/symbolic.js";
import { expectNear, product } from "../support/dense.js";
import { forSeeds, times } from "../support/random.js";

const analyse = (size, entries) =>
  new Analysis(
    size,
    Int32Array.from(entries, ([i]) => i),
    Int32Array.from(entries, ([, j]) => j),
  );

test("solves quasi-definite systems, leaving out the rows with an infinite diagonal", () => {
  forSeeds(60, (draw) => {
    const size = draw.integer(1, 70);
    const density = draw.pick([0.02, 0.1, 0.6]);
    const sign = times(size, () => draw.pick([-1, 1]));
    const isOut = times(size, () => draw.chance(0.15));
    const K = Matrix.zeros(size, size);
    const entries = [];
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < i; j++) if (draw.chance(density)) entries.push([i, j, draw.real(-1, 1)]);
    }
    const diagonal = sign.slice();
    for (const [i, j, value] of entries) {
      K.set(i, j, value).set(j, i, value);
      for (const k of sign[i] === sign[j] ? [i, j] : []) diagonal[k] += sign[k] * Math.abs(value);
    }
    diagonal.forEach((value, i) => K.set(i, i, value));

    const ldl = new SparseLdl(analyse(size, entries));
    const { place, slot } = ldl.analysis;
    diagonal.forEach((value, i) => (ldl.diagonal[place[i]] = isOut[i] ? value * Infinity : value));
    entries.forEach(([, , value], e) => (ldl.values[slot[e]] = value));
    expect(ldl.factorize()).toBe(0);

    const x = times(size, (i) => (isOut[i] ? 0 : draw.real(-5, 5)));
    const b = new Float64Array(size);
    product(K, x).forEach((value, i) => (b[place[i]] = value));
    ldl.solveLower(b);
    ldl.solveUpper(b);
    expectNear(
      times(size, (i) => b[place[i]]),
      x,
      1e-10,
    );
  });
});

test("the ordering makes no fill in a tree, and far less than a band in a grid", () => {
  const star = analyse(
    500,
    times(499, (k) => [k + 1, k >> 3]),
  );
  expect(star.factorStart[500]).toBe(499);

  const side = 60;
  const edges = times(side * side, (k) => [
    ...(k % side ? [[k, k - 1]] : []),
    ...(k >= side ? [[k, k - side]] : []),
  ]).flat();
  expect(analyse(side * side, edges).factorStart[side * side]).toBeLessThan(side ** 3 / 3);
});
