import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/scratch.js";
import { sqp } from "./shell.js";

const plan = (demand) => `NAME plan
ROWS
 N cost
 G demand
 L capacity
 L spare
COLUMNS
 own cost 2 demand 1
 own capacity 1 spare 1
 hired cost 7.25 demand 1
RHS
 rhs demand ${demand} capacity 4
 rhs spare 90
BOUNDS
 UP bounds hired 3.5
ENDATA
`;

async function run(demand, ...args) {
  const folder = scratchFolder({ "plan.mps": plan(demand) });
  const report = join(folder, "plan.html");
  const output = await sqp(join(folder, "plan.mps"), "--report", report, ...args);
  return { ...output, html: readFileSync(report, "utf8") };
}

test("the command and its report name a conflict", async () => {
  const [plain, asked] = [await run(9), await run(9, "--conflict")];
  const added = asked.stdout.split("\n").filter((line) => !plain.stdout.includes(line));
  for (const name of ["demand", "capacity", "hired"]) expect(added.join()).toContain(name);
  expect(added.join()).not.toContain("spare");
  expect(asked.status).toBe(plain.status);
  expect(plain.html).toMatch(/conflict/i);
});

test("a conflict leaves the JSON valid", async () => {
  expect(JSON.parse((await run(9, "--conflict", "--json")).stdout).status).toBe("infeasible");
});

test("the report of a feasible LP has its ranges", async () => {
  const { status, html } = await run(6, "--conflict");
  expect(status).toBe(0);
  // The demand can rise until both sources are used up.
  expect(html).toMatch(/\b7\.5\b/);
});
