// Runs each sqp command line in a shell block of the manual, in a folder that holds the examples.
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "../support/scratch.js";
import { sqpIn } from "./shell.js";

const SHELL_BLOCK = /^ *```(?:sh|bash|shell|console)\n([^]*?)^ *```/gm;
const WORD = /(?:[^\s"']|"[^"]*"|'[^']*')+/g;

const pages = readdirSync("docs").filter((name) => name.endsWith(".md"));
const lines = ["README.md", ...pages.map((name) => `docs/${name}`)].flatMap((page) =>
  [...readFileSync(page, "utf8").matchAll(SHELL_BLOCK)]
    .flatMap(([, block]) => block.replaceAll("\\\n", " ").split("\n"))
    .map((line) => line.replace(/(^|\s+)#.*/, ""))
    .filter((line) => /(^|\s)sqp(\s|$)/.test(line))
    .map((line) => [page, line]),
);

/** Knows quotes and leading variables. Any other shell syntax fails the test. */
function parse(line) {
  expect(line.replace(/"[^"]*"|'[^']*'/g, "")).not.toMatch(/[|&;<>$`*]/);
  const words = line.match(WORD).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
  const command = words.indexOf("sqp");
  const variables = words.slice(0, command).filter((word) => word !== "npx");
  const env = Object.fromEntries(variables.map((word) => /^(\w+)=(.*)/.exec(word).slice(1)));
  return { env, args: words.slice(command + 1) };
}

test("the command's page has command lines", () => {
  expect(lines.map(([page]) => page)).toContain("docs/command.md");
});

test.each(lines)("%s: %s", async (_, line) => {
  const { env, args } = parse(line);
  const home = process.cwd();
  const folder = scratchFolder();
  cpSync("examples", join(folder, "examples"), { recursive: true });
  process.chdir(folder);
  onTestFinished(() => process.chdir(home));

  const { status, stdout, stderr } = await sqpIn({ env }, ...args);

  expect({ status, stderr }).toEqual({
    status: 0,
    stderr: expect.not.stringContaining("no effect"),
  });
  expect(stdout).not.toContain("no effect");
  if (args.includes("--json")) expect(JSON.parse(stdout).success).toBe(true);
  if (args.includes("--report")) expect(existsSync(args[args.indexOf("--report") + 1])).toBe(true);
  if (args.includes("-AMPL"))
    expect(readFileSync(`${args[0]}.sol`, "utf8")).toMatch(/^objno 0 0$/m);
});
