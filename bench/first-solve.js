// Times the first solve in a new process, loading included, beside nlopt-js.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const PROCESSES = 15;
const CHILD = fileURLToPath(new URL("first-solve-child.js", import.meta.url));

const runChild = (solver) =>
  JSON.parse(execFileSync(process.execPath, [CHILD, solver], { encoding: "utf8" }));
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

// The two take turns, so that a busy spell slows both.
const pairs = Array.from({ length: PROCESSES }, () => ["sparse-sqp", "nlopt-js"].map(runChild));
const [ours, peer] = [0, 1].map((side) => {
  const runs = pairs.map((pair) => pair[side]);
  const time = (part) => Number(median(runs.map(part)).toFixed(1));
  return {
    answer: runs.every(({ isRight }) => isRight) ? "checked" : "WRONG",
    "loading, ms": time(({ loading }) => loading),
    "solving, ms": time(({ solving }) => solving),
    "both, ms": time(({ loading, solving }) => loading + solving),
  };
});

console.log(`\nThe first solve of hs71, in the median of ${PROCESSES} new processes`);
console.table({ "sparse-sqp": ours, "nlopt-js": peer });
console.log(`Time / its time: ${(ours["both, ms"] / peer["both, ms"]).toPrecision(2)}`);
if (ours.answer !== "checked") process.exitCode = 1;
