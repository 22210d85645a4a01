// Builds the package in a scratch folder and uses it as a user would, from plain Node.js.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, beforeAll, expect, test } from "vitest";

const { bin } = JSON.parse(readFileSync("package.json", "utf8"));
let cwd;

const node = (...args) => execFileSync(process.execPath, args, { cwd, encoding: "utf8" });

beforeAll(() => {
  cwd = mkdtempSync(join(tmpdir(), "sparse-sqp-"));
  for (const name of ["package.json", "tsconfig.json", "tsup.config.ts", "src", "examples"]) {
    cpSync(name, join(cwd, name), { recursive: true });
  }
  symlinkSync(resolve("node_modules"), join(cwd, "node_modules"), "junction");
  node("node_modules/tsup/dist/cli-default.js", "--no-dts", "--silent");
}, 60_000);

afterAll(() => rmSync(cwd, { recursive: true }));

test("import and require give the public names and no others", () => {
  const names = "InputError,Options,iterate,readMps,readNl,solve,writeMps\n";
  const print = (module) => `console.log(Object.keys(${module}).sort().join())`;
  expect(node("--input-type=commonjs", "-e", print('require("sparse-sqp")'))).toBe(names);
  expect(node("--input-type=module", "-e", print('await import("sparse-sqp")'))).toBe(names);
});

test("the example shows the log and the solution of Hock–Schittkowski 74", () => {
  const output = node("examples/hs74.js");
  expect(output).toMatch(/Merit\n +0 /);
  expect(output).toMatch(/^optimal: /m);
  expect(output).toMatch(/cost +5126\.49/);
  expect(output).toMatch(/balance 3 +-1294\.\d+ +-5\.46/);
});

test("the command passes on its exit status", () => {
  const { status, stderr } = spawnSync(process.execPath, [bin.sqp, "none.nl"], { cwd });
  expect(String(stderr)).toBe("sqp: Cannot read none.nl: no such file or directory.\n");
  expect(status).toBe(2);
});

test("the command ends quietly when its reader has left", async () => {
  const child = spawn(process.execPath, [bin.sqp, "examples/disc.nl"], { cwd });
  child.stdout.destroy();
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
});
