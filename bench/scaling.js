// Shows how the cost grows with the size: `npm run bench:scaling [-- SIZE…]`. Each solve has a
// process of its own, so that the peak memory is its own too.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { solve } from "sparse-sqp";
import { fastest, isOptimal } from "./check.js";
import { control, controlWithHessian, smoothing } from "./models.js";

const THOUSANDS = ["1000", "10000", "100000"];
const FAMILIES = {
  interior: {
    make: controlWithHessian,
    options: "Method Interior",
    sizes: [...THOUSANDS, "1000000"],
  },
  control: { make: control, options: ["Method SQP", "Hessian limited memory"], sizes: THOUSANDS },
  smoothing: { make: smoothing, options: "Method SQP", sizes: THOUSANDS },
};
const [first, second] = process.argv.slice(2);

function measureOne({ make, options }, size) {
  for (let k = 0; k < 5; k++) fastest(() => solve(make(3000), { options }));
  const problem = make(size);
  const { seconds, ...result } = fastest(() => solve(problem, { options }), 2000);
  const { major } = result.counts;
  const megabytes = Math.round(process.resourceUsage().maxRSS / 1024);
  const atBounds = result.xState.filter((state) => state < 2).length;
  const checked = isOptimal(problem, result);
  return { checked, major, nS: result.nS, atBounds, megabytes, perMajor: seconds / major };
}

if (Object.hasOwn(FAMILIES, first)) {
  console.log(JSON.stringify(measureOne(FAMILIES[first], Number(second))));
} else {
  const table = {};
  for (const name of Object.keys(FAMILIES)) {
    let previous;
    for (const size of first ? process.argv.slice(2) : FAMILIES[name].sizes) {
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
