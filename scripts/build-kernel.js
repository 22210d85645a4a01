// Compiles assembly/update.ts to WebAssembly, and writes it where the source imports it from.
import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const FLAGS = "-O3 --enable simd --runtime stub --importMemory --noAssert --outFile kernel.wasm";

let binary;
const { error } = await asc.main(["assembly/update.ts", ...FLAGS.split(" ")], {
  stderr: process.stderr,
  writeFile: (_, contents) => void (binary = contents),
});
if (error) throw error;
writeFileSync(
  "src/ldl/kernel-binary.ts",
  `// Made by scripts/build-kernel.js from assembly/update.ts.\nexport const KERNEL_BINARY =\n  "${Buffer.from(binary).toString("base64")}";\n`,
);
