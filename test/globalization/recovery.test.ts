import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ProgressMonitor } from "../../src/globalization/progress-monitor.js";
import { REMEDIES } from "../../src/globalization/recovery.js";
import { expectNear } from "../support/dense.js";
import { started } from "../support/parts.js";
import { smooth, withoutDerivatives } from "../support/problems.js";
import { times } from "../support/random.js";

const NO_LOOK = ["Second look no"];
const squared = ([x, y]) => x * x + y * y;
const onCircle = (radiusSquared, x0) =>
  smooth(([x]) => x, x0, [[radiusSquared, squared, radiusSquared]]);

/** What recovery answers when the search fails again and again. */
function answers({ recovery, iterate, finish }, count) {
  iterate.measures.measure(iterate.point, new Float64Array(1));
  return times(count, () => finish(recovery.from("no descent"))).map((a) => a.reason ?? a);
}

test("a feasible point with no descent gets two resets, and then a failure", () => {
  const parts = started(smooth(squared, [1, 2]), NO_LOOK);
  expect(answers(parts, 3)).toEqual(["reset Hessian", "reset Hessian", "no-progress"]);
  parts.monitor.noteGain(0.1);
  expect(answers(parts, 1)).toEqual(["reset Hessian"]);
});

test("estimated derivatives are refined before and after the resets", () => {
  expect(answers(started(withoutDerivatives(smooth(squared, [1, 2])), NO_LOOK), 6)).toEqual([
    "central differences",
    "reset Hessian",
    "reset Hessian",
    "finer differences",
    "finer differences",
    "no-progress",
  ]);
});

test("restoration takes the shortest way to the rows", () => {
  const parts = started(onCircle(25, [6, 8]));
  expect(answers(parts, 3)[2]).toBe("restore feasibility");
  expectNear(parts.iterate.point.values, [3, 4, 25], 1e-5);
});

test("restoration leaves a maximum of the violation", () => {
  const { recovery, iterate, finish } = started(onCircle(1, [0, 0]));
  expect(finish(recovery.from("off the rows"))).toBe("restore feasibility");
  expect(squared(iterate.point.values)).toBeCloseTo(1, 5);
});

test("restoration ends the run where the violation is least", () => {
  const { recovery, iterate, finish } = started(onCircle(-1, [2, 1]));
  expect(finish(recovery.from("off the rows"))).toEqual({ reason: "infeasible-nonlinear" });
  expect(squared(iterate.point.values)).toBeLessThan(1e-5);
});

test("the monitor calls ten idle or poor steps a stall, and thirty damped ones stagnation", () => {
  const monitor = new ProgressMonitor();
  times(9, () => monitor.noteGain(0));
  expect(monitor.isStalled).toBe(false);
  monitor.noteGain(0);
  expect(monitor.isStalled).toBe(true);
  monitor.clearStall();
  const far = { violation: 1, feasibility: 1 };
  times(30, () => monitor.noteViolation(0.5, far));
  times(9, () => monitor.noteStep(1));
  expect([monitor.isStalled, monitor.isViolationStagnant]).toEqual([false, false]);
  monitor.noteViolation(0.5, far);
  monitor.noteStep(1);
  expect([monitor.isStalled, monitor.isViolationStagnant]).toEqual([true, true]);
});

test("the manual's table lists the transitions in order", () => {
  const section = readFileSync("docs/architecture.md", "utf8")
    .split("## Recovery")[1]
    .split("##")[0];
  const rows = [...section.matchAll(/^\| ([a-z ]+?) +\| ([a-zH ]+?) +\|/gm)];
  expect(rows.map(([, trouble, remedy]) => [trouble, remedy])).toEqual(
    Object.entries(REMEDIES).flatMap(([trouble, list]) => list.map((remedy) => [trouble, remedy])),
  );
});
