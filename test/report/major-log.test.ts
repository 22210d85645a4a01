import { expect, test } from "vitest";
import { formatMajorIteration } from "../../src/report/log/major.js";

const iteration = {
  major: 3,
  minors: 12,
  step: 0.25,
  evaluations: 7,
  feasibility: 1.26e-3,
  optimality: 4e-11,
  merit: -5126.4981,
  nS: 2,
  condHz: 310,
  penalty: 1.5,
  flags: "sM",
};

test("a line holds each measure under its heading", () => {
  expect(formatMajorIteration({ ...iteration, major: 20 }).split("\n")).toEqual([
    "",
    "Major Minors     Step  Evals Feasible  Optimal   MeritFunction    nS   condHz  Penalty",
    "   20     12  2.5e-01      7  1.3e-03  4.0e-11  -5.1264981e+03     2  3.1e+02  1.5e+00 sM",
    "",
  ]);
});

test("what does not apply is blank", () => {
  expect(formatMajorIteration({ ...iteration, step: 0, nS: 0, penalty: 0, flags: "" })).toBe(
    "    3     12               7  1.3e-03  4.0e-11  -5.1264981e+03     0\n",
  );
});

test("values that overflow their columns stay apart", () => {
  const line = formatMajorIteration({ ...iteration, minors: 1e8, merit: -1e300, step: NaN });
  expect(line).toMatch(/^ +3 100000000 +NaN .* -1\.0000000e\+300 +2 /);
});
