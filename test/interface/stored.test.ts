// Opens what each release has stored. Nothing here depends on the path that a solver takes.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { formatReport, formatSolution, solve } from "../../src/index.js";
import { expectNear } from "../support/dense.js";
import { watched } from "../support/problems.js";
import { blend, cargo, crater, trend } from "./stored-problems.js";

const VERSIONS = ["1", "2"];
const BASIS_FILES = [
  ["basis", "Old basis file"],
  ["punch", "Insert file"],
  ["dump", "Load file"],
];
const BLEND_OPTIMUM = [Math.sqrt(0.4), 2 * Math.sqrt(0.4), 0.5, 3, 4 / 3, 2 / 3];

/** A run that is stopped before it begins gives back its start, as the solver has read it. */
const startOf = (problem, settings) => solve(problem, { ...settings, signal: AbortSignal.abort() });
const statesOf = ({ xState, FState }) => ({ xState, FState });

describe.each(VERSIONS)("stored/%s", (version) => {
  const folder = `test/interface/stored/${version}`;
  const bytes = (name) => readFileSync(`${folder}/${name}`);
  const json = (name) => JSON.parse(bytes(`${name}.json`));

  test("is as it was written", () => {
    const sums = readdirSync(folder)
      .filter((name) => name !== "SHA256SUMS")
      .map((name) => `${createHash("sha256").update(bytes(name)).digest("hex")}  ${name}`);
    expect(sums.sort()).toEqual(String(bytes("SHA256SUMS")).trimEnd().split("\n").sort());
  });

  describe.each(BASIS_FILES)("the %s file, as %s,", (extension, keyword) => {
    const from = (name) => ({ options: `${keyword} ${folder}/${name}.${extension}` });

    test("gives a nonlinear problem its states and every digit of its values", () => {
      const saved = json("blend");
      const start = startOf(blend, from("blend"));
      expect(start).toMatchObject({ x: saved.x, ...statesOf(saved), warnings: [] });
      expectWarmAtOptimum(from("blend"), saved);
    });

    test("gives an LP its optimal basis", () => {
      const saved = json("cargo");
      expect(statesOf(startOf(cargo, from("cargo")))).toEqual(statesOf(saved));
      expectNoPivot(from("cargo"), saved);
    });
  });

  test.each([
    ["blend", blend],
    ["blend-stopped", blend],
    ["blend-unevaluated", blend],
    ["cargo", cargo],
  ])("the result %s gives a start its states and values", (name, problem) => {
    const saved = json(name);
    const start = startOf({ ...problem, x0: undefined }, { start: saved });
    expect(start).toMatchObject({ x: saved.x, ...statesOf(saved), warnings: [] });
  });

  test("an optimal result is a warm start", () => {
    expectWarmAtOptimum({ start: json("blend") }, json("blend"));
    expectNoPivot({ start: json("cargo") }, json("cargo"));
  });

  test.each([
    ["blend-stopped", { status: "stopped", objective: expect.any(Number) }],
    ["blend-unevaluated", { objective: null, F: expect.arrayContaining([null]) }],
  ])("the run goes on from %s to the optimum", (name, kind) => {
    const start = json(name);
    expect(start).toMatchObject(kind);
    const { problem, points } = watched({ ...blend, x0: undefined });
    const result = solve(problem, { start, options: "Verify level -1" });
    expectNear(points[0], start.x, 1e-12);
    expect(result.status).toBe("optimal");
    expectNear(result.x, BLEND_OPTIMUM, 1e-4);
  });

  test("the multipliers of a stopped run reach the next", () => {
    const start = json("blend-stopped");
    const path = (FMul) => {
      const { problem, points } = watched(blend);
      solve(problem, { start: { ...start, FMul }, options: "Method MINOS" });
      return points;
    };
    expect(path(start.FMul)).not.toEqual(path(undefined));
  });

  test.each([
    ["blend", blend],
    ["blend-stopped", blend],
    ["blend-unevaluated", blend],
    ["cargo", cargo],
    ["crater", crater],
  ])("the result %s prints as it did before JSON turned NaN into null", (name, problem) => {
    const saved = json(name);
    const original = JSON.parse(bytes(`${name}.json`), (key, value) =>
      value === null && key !== "F" ? NaN : value,
    );
    expect(formatSolution(problem, saved)).toBe(formatSolution(problem, original));
    expect(formatReport(problem, saved)).toBe(formatReport(problem, original));
  });

  test("a new result has every stored field, with the same kind of value", () => {
    const kinds = (value) =>
      typeof value !== "object" || Array.isArray(value)
        ? expect.any(value.constructor)
        : Object.fromEntries(Object.entries(value).map(([key, part]) => [key, kinds(part)]));
    expect(JSON.parse(JSON.stringify(solve(blend)))).toMatchObject(kinds(json("blend")));
  });

  test.each([
    ["a result", () => json("crater")],
    ["a major step", () => ({ samples: json("crater-samples") })],
  ])("RBF keeps the samples of %s, and repeats none", (_, read) => {
    const { samples } = read();
    expect(samples.map(({ F }) => F)).toContain(null);
    const { problem, points } = watched(crater);
    const result = solve(problem, { start: read(), options: ["Method RBF", "Evaluation limit 6"] });
    expect(result.samples.slice(0, samples.length)).toEqual(samples);
    expect(result.samples.slice(samples.length).map(({ x }) => x)).toEqual(points);
    expect(points).toHaveLength(6);
    for (const { x } of samples) expect(points).not.toContainEqual(x);
  });
});

test.each(VERSIONS.slice(1))(
  "the fit of stored/%s is a warm start, and has its report",
  (version) => {
    const saved = JSON.parse(readFileSync(`test/interface/stored/${version}/trend.json`));
    const result = solve(trend, { start: saved });
    expect([result.status, result.counts.major <= 1, saved.fit.standardErrors[2]]).toEqual([
      "optimal",
      true,
      null,
    ]);
    expectNear(result.fit.residuals, saved.fit.residuals, 1e-6);
    expectNear(result.fit.standardErrors.slice(0, 2), saved.fit.standardErrors.slice(0, 2), 1e-6);
    expect(formatReport(trend, saved)).toContain("residual");
  },
);

function expectWarmAtOptimum(settings, saved) {
  const { problem, points } = watched(blend);
  const result = solve(problem, settings);
  expectNear(points[0], saved.x, 1e-12);
  expect(result).toMatchObject({ status: "optimal", warnings: [] });
  expect(result.counts.major).toBeLessThanOrEqual(2);
  expectNear(result.x, BLEND_OPTIMUM, 1e-4);
}

function expectNoPivot(settings, saved) {
  const result = solve(cargo, settings);
  expect(result).toMatchObject({ status: "optimal", counts: { minor: 0 }, warnings: [] });
  expectNear(result.x, saved.x, 1e-12);
}
