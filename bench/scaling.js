// Shows how the cost grows with the size: `npm run bench:scaling [-- SIZE…]`. Each solve has a
// process of its own, so that the peak memory is its own too.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { solve } from "sparse-sqp";
import { fastest, isOptimal } from "./check.js";
import { control, smoothing } from "./models.js";

const FAMILIES = { control, smoothing };
const [first, second] = process.argv.slice(2);

function measureOne(family, size) {
  for (let k = 0; k < 5; k++) fastest(() => solve(family(3000)));
  const problem = family(size);
  const { seconds, ...result } = fastest(() => solve(problem), 2000);
  const { major } = result.counts;
  const megabytes = Math.round(process.resourceUsage().maxRSS / 1024);
  const atBounds = result.xState.filter((state) => state < 2).length;
  const checked = isOptimal(problem, result);
  return { checked, major, nS: result.nS, atBounds, megabytes, perMajor: seconds / major };
}

if (Object.hasOwn(FAMILIES, first)) {
  console.log(JSON.stringify(measureOne(FAMILIES[first], Number(second))));
} else {
  const sizes = first ? process.argv.slice(2) : ["1000", "10000", "100000"];
  const table = {};
  for (const name of Object.keys(FAMILIES)) {
    let previous;
    for (const size of sizes) {
      const output = execFileSync(process.execPath, [fileURLToPath(import.meta.url), name, size]);
      const { perMajor, ...row } = JSON.parse(output);
      const growth = previous ? Number((perMajor / previous).toFixed(1)) : "";
      table[`${name} ${size}`] = { ...row, "time per major / the line above": growth };
      previous = perMajor;
      if (!row.checked) process.exitCode = 1;
    }
  }
  console.table(table);
}
