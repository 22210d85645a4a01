import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/scratch.js";

function check(files) {
  const args = ["scripts/check-imports.js", scratchFolder(files)];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  return { status, faults: stderr.split("\n").filter(Boolean) };
}

test("accepts imports from the same folder, earlier rows and packages", () => {
  const files = {
    "linalg/a.ts": 'import "ml-matrix"; // import "../qp/b.js"',
    "qp/b.ts": 'import "../linalg/a.js"; import "./c.js";',
    "qp/c.ts": 'import "../linalg/a.js";',
    "cli/d.ts": 'import "node:fs"; import "../index.js"; import "../../package.json";',
  };
  expect(check(files)).toEqual({ status: 0, faults: [] });
});

test("reports each kind of fault", () => {
  const files = {
    "global/a.ts": 'export * from "../sqp/a.js";',
    "lu/a.ts": 'import type { B } from "../qp/b.js"; import "fs"; import "./b";',
    "misc/a.ts": "",
    "qp/b.ts": 'import "./c.js";',
    "qp/c.ts": 'import "./b.js";',
  };
  expect(check(files)).toEqual({
    status: 1,
    faults: [
      "global/a.ts imports ../sqp/a.js: sqp does not come before global",
      "lu/a.ts imports ../qp/b.js: qp does not come before lu",
      "lu/a.ts imports fs: only cli may depend on Node.js",
      "lu/a.ts imports ./b: a relative import ends in .js",
      "misc/a.ts: misc has no place in the import order",
      "cycle: qp/b.ts -> qp/c.ts -> qp/b.ts",
    ],
  });
});
