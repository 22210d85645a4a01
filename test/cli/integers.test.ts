import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { liveLine } from "../../src/cli/live-line.js";
import { progressLog } from "../../src/cli/progress.js";
import { readMps, solve } from "../../src/index.js";
import { Workspace } from "../../src/api/workspace.js";
import { Printer } from "../../src/report/log/printer.js";
import { formatOutcome } from "../../src/report/outcome.js";
import { MIXED_MPS, nlWithCounts } from "../support/integer-files.js";
import { scratchFolder } from "../support/scratch.js";
import { expectRefusal, sqp } from "./shell.js";

const NL = nlWithCounts("0 0 0", "1 0 0 0 0");

function saved(name, text) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, text);
  return path;
}

test.each([
  ["a.mps", MIXED_MPS, ["--integers"], true],
  ["a.mps", MIXED_MPS, [], false],
  ["a.nl", NL, ["--integers"], true],
  ["a.nl", NL, ["-AMPL", "integers=1"], true],
  ["a.nl", NL, ["-AMPL", "integers=True"], true],
  ["a.nl", NL, ["-AMPL", "integers=0"], false],
])(
  "case %#: the command keeps the integers of %s only if asked",
  async (name, text, args, keeps) => {
    const { stdout, stderr } = await sqp(saved(name, text), ...args, "--option", "Node limit 9");
    expect(stderr.includes("--integers")).toBe(!keeps);
    expect(stdout.includes("without integer variables")).toBe(!keeps);
  },
);

test("integers is 0 or 1", async () => {
  expectRefusal(await sqp(saved("a.nl", NL), "-AMPL", "integers=2"), "from 0 to 1");
});

const STEPS = [
  { kind: "major", major: 1, objective: NaN, merit: 2.5, optimality: Infinity, flags: "N" },
  { kind: "major", major: 40, objective: 4, merit: 3, optimality: 0.25, flags: "N*" },
];
const TABLE = `
    Nodes       Incumbent           Bound      Gap
        1               -   2.5000000e+00        -
       40   4.0000000e+00   3.0000000e+00  2.5e-01 *
`;

function shown(display, steps) {
  let text = "";
  const { show } = display({ write: (more) => (text += more) }, true);
  steps.forEach(show);
  return text;
}

test("the progress log and the live line show a search", () => {
  expect(shown(progressLog, STEPS)).toBe(TABLE);
  expect(shown(liveLine, [STEPS[1]])).toContain(
    "nodes 40  incumbent 4.000000e+00  bound 3.000000e+00  gap 2.5e-01",
  );
});

test.each(["print", "summary"])("the %s file shows the search of a linear problem", (file) => {
  const { form, options } = new Workspace(readMps(MIXED_MPS), {});
  let text = "";
  const printer = new Printer(form, options, undefined, { [file]: (more) => (text += more) });
  for (const step of STEPS) printer.major(step, 0, () => undefined);
  expect(text).toBe(TABLE);
});

test("the outcome shows a search, if there was one", () => {
  const result = solve(readMps(MIXED_MPS));
  expect(formatOutcome(result)).not.toContain("Nodes");
  expect(formatOutcome({ ...result, search: { bound: 1.5, gap: 0.25, nodes: 7 } })).toMatch(
    /^Bound +1\.50+e\+00\nGap +2\.5e-01\nNodes +7$/m,
  );
});
