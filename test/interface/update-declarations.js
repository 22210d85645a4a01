// Rewrites declarations.txt. It only adds lines, unless it is given --force.
import { readFileSync, writeFileSync } from "node:fs";
import { lostLines, publicDeclarations, STORED } from "./declarations.js";

const current = publicDeclarations();
const lost = process.argv.includes("--force")
  ? []
  : lostLines(readFileSync(STORED, "utf8"), current);

if (lost.length === 0) writeFileSync(STORED, current);
else {
  console.error(`These declarations changed or went, which can break users' programs:\n`);
  for (const line of lost) console.error(`  ${line}`);
  console.error(`\nNothing was written. If every program still compiles, add "-- --force".`);
  process.exitCode = 1;
}
