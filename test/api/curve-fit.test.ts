import { expect, test } from "vitest";
import { studentQuantile } from "../../src/api/student.js";
import { curveFit, fromResiduals, InputError } from "../../src/index.js";

const line = {
  curve: ({ level, slope }, x) => level + slope * x,
  x: [-2, -1, 0, 1, 2],
  y: [-1, 2, 3, 4, 7],
  start: { level: 0, slope: 0 },
};
// The line is 3 + 1.8 x, with Σr² = 1.6 on 3 degrees of freedom.
const variance = 1.6 / 3;
const T3 = 3.182446305284;
const near = (values) => values.map((value) => expect.closeTo(value, 5));

test.each([
  [0.95, 1, Math.tan(0.475 * Math.PI)],
  [0.01, 1, Math.tan(0.005 * Math.PI)],
  [0.99, 2, 0.99 * Math.sqrt(2 / (1 - 0.99 ** 2))],
  [0.95, 3, T3],
  [0.95, 30, 2.042272456301],
  [0.95, Infinity, 1.95996398454],
  [0.999, Infinity, 3.290526731492],
])("the quantile at %d with %d degrees of freedom", (level, freedom, quantile) => {
  expect(studentQuantile(level, freedom) / quantile).toBeCloseTo(1, 10);
});

test("a line has the estimates, intervals and bands of linear regression", () => {
  const { values, rSquared, aic, intervals, predict } = curveFit(line);
  expect([values.level, values.slope]).toEqual(near([3, 1.8]));
  expect([rSquared, aic]).toEqual(near([1 - 1.6 / 34, 5 * Math.log(1.6 / 5) + 4]));
  const around = (centre, share) =>
    near([-1, 1].map((k) => centre + k * T3 * Math.sqrt(share * variance)));
  expect(intervals().slope).toEqual(around(1.8, 0.1));
  expect(predict(3).confidence).toEqual(around(8.4, 1.1));
  expect(predict(3).prediction).toEqual(around(8.4, 2.1));
  expect(() => intervals(95)).toThrow(/level is 95/);
});

test("the size of a sigma that is not known changes no band", () => {
  expect(curveFit({ ...line, sigma: 7 }).predict(1).prediction).toEqual(
    near(curveFit(line).predict(1).prediction),
  );
});

test("a point with a large sigma hardly counts", () => {
  const { values } = curveFit({ ...line, y: [1, 2, 3, 4, 70], sigma: [1, 1, 1, 1, 1e6] });
  expect([values.level, values.slope]).toEqual(near([3, 1]));
});

test("a fixed unknown keeps its value, and a bound holds", () => {
  const { values, intervals } = curveFit({ ...line, fixed: ["level"], upper: { slope: 1 } });
  expect(values).toEqual({ level: 0, slope: 1 });
  expect(intervals().level).toEqual([0, 0]);
});

test.each([
  [{ y: [1, 2, NaN, 4, 5] }, /y\[2\] is NaN.*point 2/],
  [{ x: [1, null, 3, 4, 5] }, /x\[1\] is null.*point 1/],
  [{ y: [1, 2, 3] }, /point 3 has no y/],
  [{ sigma: [1, 1, 1, 0, 1] }, /sigma\[3\] is 0/],
  [{ fixed: ["slop"] }, /"slop".*level, slope/],
  [{ lower: { slope: 2 }, upper: { slope: 1 } }, /lower.slope is 2/],
  [{ start: [0, 0] }, /start is/],
  [{ start: { level: 0 } }, /NaN at point 0.*other than level/],
  [{ curve: () => "1" }, /curve\(unknowns, x\[0\]\)/],
  [{ weights: [] }, /"weights"/],
])("bad input is refused by name (%#)", (fields, message) => {
  expect(() => curveFit({ ...line, ...fields })).toThrow(InputError);
  expect(() => curveFit({ ...line, ...fields })).toThrow(message);
});

test("the names and known errors of residuals reach the problem", () => {
  const fit = { residuals: ([a]) => [a], x0: [1], names: ["a"], knownErrors: true };
  expect(fromResiduals(fit)).toMatchObject({ xNames: ["a"], knownErrors: true });
  expect(() => fromResiduals({ ...fit, names: ["a", "b"] })).toThrow(/names.length is 2/);
});
