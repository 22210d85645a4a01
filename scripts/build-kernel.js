// Compiles src/ldl/kernel to WebAssembly, and writes it where the source imports it from.
import { Buffer } from "node:buffer";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const FLAGS =
  "-O3 --enable simd --runtime stub --importMemory --noAssert --use abort= --outFile kernel.wasm";

/** AssemblyScript has no `import type` and no extensions, and gets its own primitives. */
function readFile(name) {
  if (!existsSync(name)) return null;
  return readFileSync(name, "utf8")
    .replaceAll(/^import [^;]*;/gm, (line) => line.replaceAll("type ", "").replace('.js"', '"'))
    .replace('"./primitives"', '"../../../assembly/primitives"');
}

let binary;
const { error } = await asc.main(["src/ldl/kernel/exports.ts", ...FLAGS.split(" ")], {
  stderr: process.stderr,
  readFile,
  writeFile: (_, contents) => void (binary = contents),
});
if (error) throw error;
writeFileSync(
  "src/ldl/kernel-binary.ts",
  `// Made by scripts/build-kernel.js from src/ldl/kernel.\nexport const KERNEL_BINARY =\n  "${Buffer.from(binary).toString("base64")}";\n`,
);
