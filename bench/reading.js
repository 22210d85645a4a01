// Shows that reading takes time and memory in proportion to the file.
// Usage: npm run build && node bench/reading.js [BUNDLE]
import { execFileSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const SIZES = [1e6, 1e7];
const PER_LINE = 10;

/** Entry k of row or column j, in a square matrix of order n: distinct, scattered indices. */
const indexOf = (j, k, n) => (j * 7919 + k * (n / PER_LINE)) % n;
const valueOf = (j, k) => (1 + ((31 * j + k) % 997)) / 8;

function* mps(n) {
  yield "NAME BENCH\nROWS\n N COST\n";
  for (let i = 0; i < n; i++) yield ` L R${i}\n`;
  yield "COLUMNS\n";
  for (let j = 0; j < n; j++) {
    for (let k = 0; k < PER_LINE; k++) yield ` C${j} R${indexOf(j, k, n)} ${valueOf(j, k)}\n`;
  }
  yield "RHS\n";
  for (let i = 0; i < n; i++) yield ` B R${i} 1\n`;
  yield "BOUNDS\n";
  for (let j = 0; j < n; j++) yield ` UP B C${j} 5\n`;
  yield "ENDATA\n";
}

function* nl(n) {
  yield `g3 1 1 0\n${n} ${n} 0 0 0\n0 0\n0 0\n0 0 0\n0 0 0 1\n0 0 0 0 0\n`;
  yield `${n * PER_LINE} 0\n0 0\n0 0 0 0 0\n`;
  for (let i = 0; i < n; i++) yield `C${i}\nn0\n`;
  yield `r\n${"1 1\n".repeat(n)}b\n${"0 0 5\n".repeat(n)}`;
  for (let i = 0; i < n; i++) {
    yield `J${i} ${PER_LINE}\n`;
    for (let k = 0; k < PER_LINE; k++) yield `${indexOf(i, k, n)} ${valueOf(i, k)}\n`;
  }
}

function save(path, pieces) {
  const file = openSync(path, "w");
  let buffer = "";
  for (const piece of pieces) {
    buffer += piece;
    if (buffer.length < 2 ** 16) continue;
    writeSync(file, buffer);
    buffer = "";
  }
  writeSync(file, buffer);
  closeSync(file);
}

/** Runs in a process of its own, so that the peak of memory is that of one file. */
async function measure(bundle, reader, path) {
  const read = (await import(bundle))[reader];
  const idle = process.memoryUsage.rss();
  const bytes = readFileSync(path);
  const start = process.hrtime.bigint();
  const nonzeros = read(bytes).A.values.length;
  const time = Number(process.hrtime.bigint() - start);
  const memory = 1024 * process.resourceUsage().maxRSS - idle;
  console.log(JSON.stringify({ nonzeros, size: bytes.length, time, memory }));
}

function compare(bundle) {
  const folder = mkdtempSync(join(tmpdir(), "sparse-sqp-"));
  const path = join(folder, "model");
  const table = {};
  try {
    for (const [reader, generate] of Object.entries({ readMps: mps, readNl: nl })) {
      const [small, large] = SIZES.map((nonzeros) => {
        save(path, generate(nonzeros / PER_LINE));
        const args = [fileURLToPath(import.meta.url), bundle, reader, path];
        const run = JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
        if (run.nonzeros !== nonzeros) throw new Error(`${reader} found ${run.nonzeros} nonzeros.`);
        return run;
      });
      const ratio = (a, b) => Number((a / b).toFixed(1));
      table[reader] = {
        "size, 1e7 / 1e6": ratio(large.size, small.size),
        "time, 1e7 / 1e6": ratio(large.time, small.time),
        "memory, 1e7 / 1e6": ratio(large.memory, small.memory),
        "memory / size, at 1e7": ratio(large.memory, large.size),
      };
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  console.table(table);
}

const [bundle, reader, path] = process.argv.slice(2);
if (reader) await measure(bundle, reader, path);
else compare(bundle ? pathToFileURL(bundle).href : "sparse-sqp");
