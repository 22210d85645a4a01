import { expect, test } from "vitest";
import { formatOutcome } from "../../src/report/outcome.js";

const result = {
  status: "infeasible",
  ifail: 4,
  message: "The rows cannot all hold.",
  warnings: [],
  objective: 12.5,
  feasibility: 0.5,
  optimality: NaN,
  nInf: 2,
  sInf: 0.75,
  nS: 1,
  counts: { major: 3, minor: 9, evaluations: 5 },
};

test("shows the message, the measures and the work", () => {
  expect(formatOutcome(result)).toBe(`The rows cannot all hold.

Status            infeasible (ifail 4)
Objective         1.2500000000e+01
Feasibility       5.0e-01
Optimality        NaN
Violations        2, with sum 7.50000e-01
Superbasics       1
Major iterations  3
Minor iterations  9
Evaluations       5
`);
});

test("mentions violations only where there are some", () => {
  expect(formatOutcome({ ...result, nInf: 0 })).not.toContain("Violations");
});

test("a name in a warning stays text on one line", () => {
  const [line] = formatOutcome({ ...result, warnings: ["é\x1b[2J\r\nb"] }).split("\n");
  expect(line).toBe("Warning: é\\x1b[2J b");
});
