import { expect } from "vitest";
import { iterate, Model, parseFormula } from "../../src/index.js";

/** A problem from formulas in x[0], x[1] and so on. `data` adds further names. */
export function written({ n, goal, sense = "minimize", rows = [], pairs = [], data, ...options }) {
  const model = new Model();
  const names = { x: model.variables("x", n, options), ...data?.(model) };
  const formula = (text) => parseFormula(text, names);
  for (const row of rows) model.constraint(formula(row));
  for (const sides of pairs) model.complementary(...sides.map(formula));
  if (goal) model[sense](Array.isArray(goal) ? goal.map(formula) : formula(goal));
  return model.toProblem();
}

/** The result of `iterate`, with the problem's own `evaluate` as the answer to each request. */
export function iterated(problem, settings) {
  const run = iterate(problem, settings);
  for (const step of run) if (step.kind === "evaluate") problem.evaluate(step);
  return run.result;
}

export function expectOptimum(result, objective, digits = 5) {
  expect(result).toMatchObject({ status: "optimal", objective: expect.closeTo(objective, digits) });
}

/** The result has the problem's own shape, and a basic variable for each row. */
export function expectOwnShape({ x, xMul, xState, F, FMul, FState }, { n, nF }) {
  const lengths = [x, xMul, xState, F, FMul, FState].map(({ length }) => length);
  expect(lengths).toEqual([n, n, n, nF, nF, nF]);
  expect([...xState, ...FState].filter((state) => state === 3)).toHaveLength(nF);
}

export function filesInMemory() {
  const texts = {};
  const files = {
    read: (name) => texts[name],
    write: (name, text) => void (texts[name] = text),
    append: (name, text) => void (texts[name] += text),
  };
  return { texts, files };
}
