import { getEventListeners } from "node:events";
import { setImmediate as turn } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { nextTurn } from "../../src/api/platform-browser.js";
import { InputError, solve, solveAsync, Solver } from "../../src/index.js";
import { planted } from "../support/planted.js";
import { hs74, rosenbrock, withoutDerivatives } from "../support/problems.js";
import { draws } from "../support/random.js";

const dense = () => ({ ...withoutDerivatives(rosenbrock(5)), G: "dense" });

/** Answers late and out of order. `after` gets each request and its number, from 1. */
function delayed(problem, after = () => {}) {
  const seen = { asked: 0, inFlight: 0, most: 0 };
  async function evaluate(request) {
    const number = ++seen.asked;
    seen.most = Math.max(seen.most, ++seen.inFlight);
    for (let k = 0; k < 3 - (number % 3); k++) await turn();
    seen.inFlight--;
    problem.evaluate(request);
    after(request, number);
  }
  return { problem: { ...problem, evaluate }, seen };
}

/** The same, at once. */
function prompt(problem, after) {
  let number = 0;
  function evaluate(request) {
    problem.evaluate(request);
    after(request, ++number);
  }
  return { ...problem, evaluate };
}

describe.each([1, 3, 16])("with concurrency %i", (concurrency) => {
  test.each([
    ["derivatives", hs74],
    ["sparse differences", () => withoutDerivatives(hs74())],
    ["dense differences", dense],
    ["a detected pattern", () => ({ ...withoutDerivatives(hs74()), G: "detect" })],
  ])("the result with %s is that of solve", async (_, make) => {
    const { problem, seen } = delayed(make());
    const result = await solveAsync(problem, { concurrency });
    expect(result.status).toBe("optimal");
    expect(result).toEqual(solve(make()));
    expect(seen.asked).toBe(result.counts.evaluations);
    expect(seen.most).toBeLessThanOrEqual(concurrency);
  });

  test.each(["dense", "detect"])("limits, stops and rejections agree for G %s", async (G) => {
    const base = { ...dense(), G };
    for (let at = 1; at <= 20; at++) {
      const options = [`Evaluation limit = ${at + 1}`];
      for (const action of ["stop", "reject", undefined]) {
        const after = (request, number) => number === at && request[action]?.();
        const result = await solveAsync(delayed(base, after).problem, { options, concurrency });
        expect(result).toEqual(solve(prompt(base, after), { options }));
        expect(result.status === "stopped").toBe(action === "stop");
      }
    }
  });

  test("the first error in the order of asking arrives, with nothing left in flight", async () => {
    const { problem, seen } = delayed(dense(), (_, number) => {
      if (number >= 3) throw number;
    });
    await expect(solveAsync(problem, { concurrency })).rejects.toBe(3);
    expect(seen.inFlight).toBe(0);
  });

  test("a stop hides the error of a later evaluation", async () => {
    const { problem } = delayed(dense(), ({ stop }, number) => {
      if (number === 3) stop();
      if (number > 3) throw new Error("never asked for by solve");
    });
    const result = await solveAsync(problem, { concurrency });
    expect([result.status, result.counts.evaluations]).toEqual(["stopped", 3]);
  });
});

test("differences are in flight together", async () => {
  const { problem, seen } = delayed(dense());
  await solveAsync(problem, { concurrency: 4 });
  expect(seen.most).toBe(4);
});

test.each([
  ["never answers", () => new Promise(() => {})],
  ["rejects on abort", (signal) => new Promise((_, fail) => (signal.onabort = fail))],
])("an abort ends a run whose evaluation %s", async (_, wait) => {
  const controller = new AbortController();
  const { signal } = controller;
  const run = solveAsync({ ...dense(), evaluate: () => wait(signal) }, { signal });
  await turn();
  controller.abort();
  expect((await run).status).toBe("stopped");
});

test("no listener stays on the signal", async () => {
  const { signal } = new AbortController();
  await solveAsync(hs74(), { signal });
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

test.each([
  ["an LP", () => planted(draws(3), { size: 30 }).problem],
  ["prompt evaluations", hs74],
])("the event loop runs during %s", async (_, make) => {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 6));
  onTestFinished(() => clock.mockRestore());
  expect(await solveAsync(make())).toEqual(solve(make()));

  const controller = new AbortController();
  void turn().then(() => controller.abort());
  expect((await solveAsync(make(), { signal: controller.signal })).status).toBe("stopped");
});

test("a browser's turn comes after the microtasks", async () => {
  const order = [];
  const waited = nextTurn().then(() => order.push("turn"));
  for (let k = 0; k < 10; k++) await undefined;
  order.push("microtasks");
  await waited;
  expect(order).toEqual(["microtasks", "turn"]);
});

test.each([0, 1.5, NaN, "2", 1025])("concurrency %s rejects the promise", async (concurrency) => {
  const run = solveAsync(hs74(), { concurrency });
  await expect(run).rejects.toThrow(InputError);
  await expect(run).rejects.toThrow(/^concurrency is .* from 1 to 1024/);
});

test("a Solver's async runs are hot, as its plain ones are", async () => {
  const plain = new Solver(dense());
  const waiting = new Solver(delayed(dense()).problem, { concurrency: 4 });
  expect(await waiting.solveAsync()).toEqual(plain.solve());
  for (const solver of [plain, waiting]) solver.update({ xUpp: Array(5).fill(0.5) });
  expect(await waiting.solveAsync()).toEqual(plain.solve());
});

test("a Solver's new run stops one in flight, whose late answer does no harm", async () => {
  const { problem } = delayed(hs74(), ({ f }, number) => number === 1 && f.fill(NaN));
  const solver = new Solver(problem);
  const [first, second] = await Promise.all([solver.solveAsync(), solver.solveAsync()]);
  expect([first.status, second.status]).toEqual(["stopped", "optimal"]);
  expect(second.objective).toBeCloseTo(5126.4981, 3);
});
