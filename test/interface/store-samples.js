// Writes what users store into a new folder. It never touches one that exists.
// Usage, after a build: node test/interface/store-samples.js test/interface/stored/3
import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { iterate, solve } from "sparse-sqp";
import { blend, cargo, crater, trend } from "./stored-problems.js";

const texts = new Map();
const files = { read: texts.get.bind(texts), write: texts.set.bind(texts), append() {} };
const save = (name, value) => texts.set(`${name}.json`, JSON.stringify(value));

for (const [name, problem] of Object.entries({ blend, cargo })) {
  const options = [
    `New basis file ${name}.basis`,
    `Punch file ${name}.punch`,
    `Dump file ${name}.dump`,
  ];
  save(name, solve(problem, { options, files }));
}
save("blend-stopped", solve(blend, { onIteration: (step) => step.major === 2 && step.stop() }));

save("trend", solve(trend));

const unstarted = iterate(blend);
unstarted.return();
save("blend-unevaluated", unstarted.result);

const options = ["Method RBF", "Evaluation limit 12"];
const onIteration = (step) => step.evaluations === 9 && save("crater-samples", step.samples);
save("crater", solve(crater, { options, onIteration }));

const folder = process.argv[2];
mkdirSync(folder);
let sums = "";
for (const [name, text] of texts) {
  writeFileSync(join(folder, name), text);
  sums += `${createHash("sha256").update(text).digest("hex")}  ${name}\n`;
}
writeFileSync(join(folder, "SHA256SUMS"), sums);
