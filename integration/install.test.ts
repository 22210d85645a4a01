// Installs the package in empty folders, as its users do, and tries each way into it.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";

const root = resolve(".");
const scratch = mkdtempSync(join(tmpdir(), "sparse-sqp-install-"));
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8" });
const SOLVE = "minimize({ objective: (x) => (x[0] - 2) ** 2, x0: [0] }).x[0].toFixed(3)";

afterAll(() => rmSync(scratch, { recursive: true }));

function tarball() {
  const packed = run(
    root,
    "npm",
    "pack",
    "--ignore-scripts",
    "--silent",
    "--pack-destination",
    scratch,
  );
  return join(scratch, packed.trim().split("\n").at(-1));
}

test("publint finds nothing wrong", () => {
  expect(run(root, "npx", "publint", "--strict")).toContain("All good");
});

describe.each([
  ["tarball", tarball],
  ["git", () => `git+${pathToFileURL(root)}`],
])("installed from %s", (name, source) => {
  const cwd = join(scratch, name);

  beforeAll(() => {
    mkdirSync(cwd);
    writeFileSync(join(cwd, "package.json"), "{}");
    run(cwd, "npm", "install", "--silent", "--no-audit", "--no-fund", source());
  }, 300_000);

  test.each([
    ["module", 'import { minimize } from "sparse-sqp"'],
    ["commonjs", 'const { minimize } = require("sparse-sqp")'],
  ])("it loads as %s", (type, load) => {
    const script = `${load}; console.log(${SOLVE})`;
    expect(run(cwd, process.execPath, `--input-type=${type}`, "-e", script)).toBe("2.000\n");
  });

  test("its types hold for both module systems", () => {
    const files = ["use.mts", "use.cts"];
    const code = `import { minimize, solve } from "sparse-sqp";
      export const x: string = ${SOLVE};
      // @ts-expect-error A problem needs nF.
      solve({ n: 1 });`;
    for (const file of files) writeFileSync(join(cwd, file), code);
    const tsc = join(root, "node_modules/typescript/bin/tsc");
    const flags = ["--noEmit", "--strict", "--module", "nodenext"];
    expect(run(cwd, process.execPath, tsc, ...flags, ...files)).toBe("");
  });

  test("npx sqp solves a model", () => {
    const output = run(cwd, "npx", "--no", "sqp", join(root, "examples/disc.nl"), "--json");
    expect(JSON.parse(output).status).toBe("optimal");
  });
});
