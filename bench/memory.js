// Measures the peak memory of a tall fit, in a process of its own.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const ROWS = 2_000_000;
const MOST_MEGABYTES = 400;
const CHILD = fileURLToPath(new URL("memory-child.js", import.meta.url));

const { isRight, megabytes } = JSON.parse(
  execFileSync(process.execPath, [CHILD, String(ROWS)], { encoding: "utf8" }),
);
console.log(`\nA fit of two unknowns to ${ROWS.toLocaleString("en")} rows`);
console.table({
  "sparse-sqp": {
    answer: isRight ? "checked" : "WRONG",
    "peak memory, MB": Math.round(megabytes),
    "at most": MOST_MEGABYTES,
  },
});
if (!isRight || megabytes > MOST_MEGABYTES) process.exitCode = 1;
