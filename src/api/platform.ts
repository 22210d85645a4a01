// What Node.js provides. The build for browsers has platform-browser.ts in its place.
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import type { FileHost } from "./settings.js";

const MAX_BYTES = 512 * 2 ** 20;

export const defaultFiles: FileHost | undefined = { read, write, append };

export function writeStandardOutput(text: string): void {
  process.stdout.write(text);
}

function read(name: string): Uint8Array {
  if (fs.statSync(name).size > MAX_BYTES) throw new Error("it is larger than the limit of 512 MiB");
  return fs.readFileSync(name);
}

/** Renames a finished draft, so that a run that is killed leaves the old file or the new one. */
function write(name: string, text: string): void {
  const old = fs.statSync(name, { throwIfNoEntry: false });
  // A device or a pipe must stay what it is.
  if (old && !old.isFile()) return fs.writeFileSync(name, text);
  const target = old ? fs.realpathSync(name) : name;
  if (old) fs.accessSync(target, fs.constants.W_OK);
  const draft = join(dirname(target), `.sqp-${crypto.randomUUID()}.tmp`);
  try {
    fs.writeFileSync(draft, text, { flag: "wx", mode: old?.mode });
    fs.renameSync(draft, target);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw error;
  }
}

function append(name: string, text: string): void {
  fs.appendFileSync(name, text);
}

/** Resolves once the event loop has had a turn. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
