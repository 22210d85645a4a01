import { expect, test } from "vitest";
import { spreadOf } from "../../src/api/fit.js";
import { Workspace } from "../../src/api/workspace.js";
import { State } from "../../src/core/method.js";
import { sparseSpread } from "../../src/least-squares/sparse-covariance.js";
import { coordinates, expectNear, withSlacks } from "../support/dense.js";
import { draws, times } from "../support/random.js";
import { counted } from "../support/slices.js";

test("the covariance of a large fit pauses", () => {
  const [m, n] = [300, 100];
  const { vector } = draws(1);
  const J = times(m, () => vector(n));
  const { form } = new Workspace(
    { n, nF: m, residualRows: times(m, (i) => i), A: coordinates(J) },
    {},
  );
  // At x = 0, with every residual 1.
  const solution = {
    values: new Float64Array(n + form.m).fill(1, n),
    objective: m,
    states: times(n + form.m, (j) => (j < n ? State.Superbasic : State.Basic)),
    jacobian: form.matrix.values,
    jacobianError: 0,
  };
  const { value: spread, pauses } = counted(spreadOf(form, solution));
  expect(pauses).toBeGreaterThan(1);

  // The trace of J (JᵀJ)⁻¹ Jᵀ is n.
  const trace = J.reduce(
    (sum, row) =>
      row.reduce((s, a, i) => row.reduce((t, b, j) => t + a * spread.entry(i, j) * b, s), sum),
    0,
  );
  expect(trace).toBeCloseTo(n, 7);
});

test("the normal equations pause while they are summed, however small their factors", () => {
  // Each row of a Hadamard matrix many times over, so that JᵀJ is m times the identity.
  const [m, n] = [512, 32];
  const parity = (bits) => (bits === 0 ? 1 : -parity(bits & (bits - 1)));
  const J = times(m, (i) => times(n, (j) => parity(i & j)));
  const work = sparseSpread(withSlacks(J), new Float64Array(m).fill(1), () => false, false);
  const { value: spread, pauses } = counted(work);
  expect(pauses).toBeGreaterThan(3);
  expectNear(
    spread.variances,
    times(n, () => 1 / m),
    1e-12,
  );
});
