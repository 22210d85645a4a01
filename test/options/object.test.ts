import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { fromFunctions, InputError, multistart, solve } from "../../src/index.js";
import { resolveOptions } from "../../src/options/resolve.js";
import { scratchFolder } from "../support/scratch.js";

const problem = fromFunctions({ objective: ([x]) => (x - 2) ** 2, x0: [0], lower: -5, upper: 5 });

test.each([
  [{}, []],
  [{ "Time limit": 5, "Hessian limited memory": true }, ["Time limit 5", "Hessian limited memory"]],
  [{ Method: "Interior", "Print file": "run.log" }, ["Method Interior", "Print file run.log"]],
  [{ "MAJOR opt tol": "1D-8", method: "grg" }, ["Major optimality tolerance 1e-8", "Method GRG"]],
  [{ Maximize: false, "Solution yes": false, "Time limit": undefined, "Print file": false }, []],
  [{ "Time limit": 0, "Print file": 6 }, ["Time limit 0", "Print file 6"]],
  [{ Maximize: true, Minimize: true }, ["Minimize"]],
  [{ Maximize: true, Defaults: true, "Crash option": 0 }, ["Crash option 0"]],
  [{ "Total real workspace": 500 }, ["Total real workspace 500"]],
])("%j means %j", (object, phrases) => {
  expect(resolveOptions(object)).toEqual(resolveOptions(phrases));
});

test.each(["a\nMaximize", "run*.log", "= a", "a\nEnd"])(
  "the file name %j is kept whole",
  (name) => {
    const { values } = resolveOptions({ "Print file": name });
    expect(values).toEqual({ ...resolveOptions({}).values, printFile: name });
  },
);

test.each([
  [{ "Time limti": 5 }, /"Time limti".*Did you mean "Time limit"/],
  [{ Maximzie: false }, /"Maximzie"/],
  [{ "Time limit 5": true }, /"Time limit 5"/],
  [{ Major: 5 }, /"Major" is ambiguous/],
  [{ "Time limit": -1 }, /"Time limit" is "-1", but must be a number ≥ 0/],
  [{ "Time limit": "5\nMaximize" }, /"Time limit" is "5\\nMaximize"/],
  [{ "Time limit": [5] }, /"Time limit" is an array/],
  [{ Method: "Newton" }, /"Method" is "Newton"/],
  [{ Maximize: "" }, /"Maximize" is "", but must be true or false/],
  [{ "Print file": true }, /"Print file" is true, but must be a file name/],
  [{ "Print file": NaN }, /"Print file" is NaN/],
  [{ "Print file": null }, /"Print file" is null/],
  [new Map([["Time limit", 5]]), /options is an object, but must be/],
  [Promise.resolve({}), /await/],
])("refuses %o", (options, message) => {
  expect(() => solve(problem, { options })).toThrow(InputError);
  expect(() => solve(problem, { options })).toThrow(message);
});

test("the print file lists the options of an object", () => {
  let log = "";
  const add = (_name, text) => (log += text);
  const options = { "Print file": "run.log", List: true, "Time limit": 50, Maximize: false };
  const result = solve(problem, { options, files: { read: () => "", write: add, append: add } });
  expect(result.status).toBe("optimal");
  expect(log).toMatch(/Options set\W+Print file +\S*run\.log\S*\s+List\s+Time limit +50\n/);
});

test("multistart takes an object", async () => {
  const results = await multistart(problem, { options: { "Starting points": 3 } });
  expect(results).toEqual(await multistart(problem, { options: "Starting points 3" }));
  expect(results[0].x[0]).toBeCloseTo(2);
});

test("the type takes each kind of value, and refuses wrong keys and values", () => {
  const good = [
    `{ "Time limit": 5, "Hessian limited memory": true, Maximize: false, Method: "Interior" }`,
    `{ "Print file": "run.log", "Summary file": 6, "Print level": undefined }`,
    `["Time limit 5"]`,
    `"Maximize"`,
  ];
  const bad = [
    `{ "Time limti": 5 }`,
    `{ "Time limit": true }`,
    `{ Maximize: 1 }`,
    `{ Method: "Newton" }`,
    `[5]`,
  ];
  const settings = join(import.meta.dirname, "../../src/api/settings.js");
  const source = [
    `import type { Settings } from ${JSON.stringify(settings)};`,
    ...[...good, ...bad].map((options, k) => `const s${k}: Settings = { options: ${options} };`),
  ].join("\n");
  const path = join(scratchFolder({ "use.mts": source }), "use.mts");
  const program = ts.createProgram([path], {
    strict: true,
    exactOptionalPropertyTypes: true,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.es2022.d.ts"],
    types: [],
  });
  const file = program.getSourceFile(path);
  const refused = program
    .getSemanticDiagnostics(file)
    .map(({ start }) => [...good, ...bad][file.getLineAndCharacterOfPosition(start).line - 1]);
  expect(refused).toEqual(bad);
}, 30_000);
