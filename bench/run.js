// Times the solver beside nlopt-js and highs, in one process: `npm run bench [-- FOLDER]`.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { readMps, readNl, solve } from "sparse-sqp";
import { fastest, isOptimal } from "./check.js";
import { control, hs71, rosenbrock, smoothing, transport } from "./models.js";
import { runPeer } from "./peers.js";

function* ownModels() {
  yield* [hs71(), rosenbrock(2), rosenbrock(50), control(90), smoothing(200)];
  yield* [transport(20), transport(60), transport(20, 3)];
}

function* modelsIn(folder) {
  for (const name of readdirSync(folder).sort()) {
    const [, format, zipped] = /\.(nl|mps|qps)(\.gz)?$/i.exec(name) ?? [];
    if (!format) continue;
    const bytes = readFileSync(join(folder, name));
    const read = format.toLowerCase() === "nl" ? readNl : readMps;
    yield { ...read(zipped ? gunzipSync(bytes) : bytes), name };
  }
}

const agree = (a, b) => Math.abs(a - b) <= 1e-4 * Math.max(1, Math.abs(b));
const options = ["Verify level = -1", "Time limit = 30"];
const [folder] = process.argv.slice(2);
const table = {};
const ratios = [];

// Both sides run on a compiler that takes a few seconds to reach full speed.
for (let pass = 0; pass < 4; pass++) {
  for (const problem of [hs71(), transport(6)]) {
    fastest(() => solve(problem, { options }));
    runPeer(problem);
  }
}

for (const problem of folder ? modelsIn(folder) : ownModels()) {
  const ours = fastest(() => solve(problem, { options }));
  const peer = runPeer(problem);
  const checked =
    isOptimal(problem, ours) && agree(ours.objective, problem.optimum ?? ours.objective);
  const same = checked && peer?.violation <= 1e-5 && agree(peer.objective, ours.objective);
  if (same) ratios.push(ours.seconds / peer.seconds);
  if (!checked && (ours.success || !folder)) process.exitCode = 1;
  table[problem.name] = {
    answer: checked ? "checked" : ours.success ? "WRONG" : ours.status,
    evaluations: ours.counts.evaluations,
    peer: peer?.name ?? "too large",
    "its answer": peer ? (same ? "the same" : "another") : "",
    "its evaluations": peer?.evaluations ?? 0,
    "time / its time": same ? Number(ratios.at(-1).toPrecision(2)) : "",
  };
}

console.table(table);
const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
console.log(`Geometric mean of ${ratios.length} time ratios: ${mean.toPrecision(2)}`);
if (!folder) await import("./first-solve.js");
if (!folder) await import("./fits.js");
if (!folder) await import("./integers.js");
if (!folder) await import("./memory.js");
if (!folder) await import("./global.js");
