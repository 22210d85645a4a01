import { describe, expect, test } from "vitest";
import { InputError, iterate, solve } from "../../src/index.js";
import { dot, expectNear } from "../support/dense.js";
import { expectConsistent, expectOptimal } from "../support/first-order.js";
import { planted } from "../support/planted.js";
import { hs74, rosenbrock, smooth, watched, withoutDerivatives } from "../support/problems.js";
import { draws } from "../support/random.js";

/** Answers every evaluation, and leaves the loop once `leaves` says so. */
function drive(problem, leaves = () => false, settings = {}) {
  const run = iterate({ ...problem, evaluate: problem.evaluate && expect.unreachable }, settings);
  for (const step of run) {
    if (leaves(step)) break;
    if (step.kind === "evaluate") problem.evaluate(step);
  }
  return run.result;
}

/** Freezes plain data, so that a write at any depth throws. */
function readOnly(value) {
  if (typeof value !== "object" || value === null) return value;
  for (const part of Object.values(value)) readOnly(part);
  return Object.freeze(value);
}

describe.each([
  ["HS74", hs74],
  ["HS74 without derivatives", () => withoutDerivatives(hs74())],
  ["Rosenbrock", () => rosenbrock(8)],
  ["an LP", () => planted(draws(3), { size: 30 }).problem],
  ["a QP", () => planted(draws(4), { size: 30, rank: 1 }).problem],
])("%s", (_, build) => {
  test("solve and iterate agree to the last bit, whatever is reported", () => {
    const result = solve(build());
    expect(result.status).toBe("optimal");
    expect(drive(build())).toStrictEqual(result);
    expect(drive(build(), undefined, { options: "Print frequency 1" })).toStrictEqual(result);
  });

  test("the problem and the start are never written to", () => {
    const start = solve(readOnly(build()));
    expect(start).toStrictEqual(solve(build()));
    expect(solve(readOnly(build()), readOnly({ start })).status).toBe("optimal");
  });

  test("a result is a start after JSON", () => {
    const first = solve(build());
    const again = solve(build(), { start: JSON.parse(JSON.stringify(first)) });
    expect(again.status).toBe("optimal");
    expectNear([again.objective], [first.objective], 1e-8);
    expect(again.counts.major).toBeLessThanOrEqual(2);
  });
});

test("typed arrays are read like plain ones, and left as they were", () => {
  const typed = () => {
    const { A, xLow, xUpp, ...rest } = hs74();
    const [rows, cols] = [Int32Array.from(A.rows), Int32Array.from(A.cols)];
    const [values, low, upp] = [A.values, xLow, xUpp].map((part) => Float64Array.from(part));
    return { ...rest, A: { rows, cols, values }, xLow: low, xUpp: upp, x0: new Float64Array(4) };
  };
  const problem = typed();
  expect(solve(problem)).toStrictEqual(solve({ ...hs74(), x0: [0, 0, 0, 0] }));
  expect(problem).toEqual({ ...typed(), evaluate: problem.evaluate });
});

describe("steps", () => {
  test("each evaluation starts with f zero and G NaN, and is counted", () => {
    let count = 0;
    const { counts } = drive(hs74(), ({ kind, f, G }) => {
      if (kind !== "evaluate") return;
      count++;
      expect([...f, ...G]).toEqual([...Array(5).fill(0), ...Array(8).fill(NaN)]);
    });
    expect(counts.evaluations).toBe(count);
  });

  test("major steps count up to the result", () => {
    const majors = [];
    const onIteration = (step) => step.kind === "major" && majors.push({ ...step, x: [...step.x] });
    const { x, objective, counts } = solve(hs74(), { onIteration, options: "Second look no" });
    expect(majors.map(({ major }) => major)).toEqual([...Array(counts.major + 1).keys()]);
    expect(majors.reduce((sum, { minors }) => sum + minors, 0)).toBe(counts.minor);
    expect(majors.at(-1)).toMatchObject({ x, objective, evaluations: counts.evaluations });
  });

  test("the result is the last value, and cannot be read earlier", () => {
    const run = iterate(planted(draws(1)).problem);
    expect(() => run.result).toThrow(/not ended/);
    let next = run.next();
    while (!next.done) next = run.next();
    expect(next.value).toBe(run.result);
  });
});

describe.each([
  ["break", (when) => drive(hs74(), when)],
  ["stop()", (when) => drive(hs74(), (step) => void (when(step) && step.stop()))],
  [
    "a signal",
    (when) => {
      const controller = new AbortController();
      const { signal } = controller;
      return drive(hs74(), (step) => void (when(step) && controller.abort()), { signal });
    },
  ],
])("%s", (_, stopWhen) => {
  test.each(["major", "evaluate"])("at a step of kind %s keeps the last iterate", (kind) => {
    let accepted;
    const start = stopWhen((step) => {
      if (step.kind === "major" && step.major === 2) accepted = [...step.x];
      return accepted !== undefined && step.kind === kind;
    });
    expect(start).toMatchObject({ status: "stopped", success: false, ifail: 10, x: accepted });
    expectConsistent(hs74(), start);
    expectOptimal(hs74(), solve(hs74(), { start }));
  });
});

test.each([
  ["break", () => true],
  ["stop()", (step) => step.stop()],
])("%s at the first evaluation leaves F unknown, and still gives a start", (_, leaves) => {
  const result = drive(hs74(), leaves);
  expect(result).toMatchObject({ status: "stopped", objective: NaN });
  expectOptimal(hs74(), solve(hs74(), { start: JSON.parse(JSON.stringify(result)) }));
});

test("a signal that is already aborted allows no evaluation", () => {
  const { problem, points } = watched(hs74());
  expect(solve(problem, { signal: AbortSignal.abort() }).status).toBe("stopped");
  expect(points).toEqual([]);
});

test.each([1, 4])("an exception from evaluation %i reaches the caller unchanged", (fatal) => {
  const failure = new RangeError("The simulation diverged.");
  let count = 0;
  let caught;
  const evaluate = (request) => {
    if (++count === fatal) throw failure;
    hs74().evaluate(request);
  };
  try {
    solve({ ...hs74(), evaluate });
  } catch (error) {
    caught = error;
  }
  expect(caught).toBe(failure);
  expect(count).toBe(fatal);
});

test.each([
  [/solveAsync/, async () => {}],
  [/G but no evaluate/, undefined],
])("solve refuses with %s", (message, evaluate) => {
  expect(() => solve({ ...hs74(), evaluate })).toThrow(InputError);
  expect(() => solve({ ...hs74(), evaluate })).toThrow(message);
});

test("runs can be nested", () => {
  const outer = smooth((x) => dot(x, x), [5, 5, 5]);
  const alone = solve(hs74());
  const evaluate = (request) => {
    expect(solve(hs74())).toStrictEqual(alone);
    outer.evaluate(request);
  };
  const result = solve({ ...outer, evaluate });
  expect(result).toStrictEqual(solve(outer));
  expect(result.objective).toBeCloseTo(0, 10);
});

test("runs can be interleaved", () => {
  const problems = [hs74(), rosenbrock(4)];
  const runs = problems.map((problem) => iterate(problem));
  for (let steps = []; !(steps[0]?.done && steps[1]?.done);) {
    steps = runs.map((run) => run.next());
    steps.forEach(({ value }, k) => value.kind === "evaluate" && problems[k].evaluate(value));
  }
  expect(runs.map((run) => run.result)).toStrictEqual(problems.map((problem) => solve(problem)));
});
