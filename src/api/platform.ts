// What Node.js provides. The build for browsers has platform-browser.ts in its place.
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { MAX_FILE_BYTES } from "../problem/text.js";
import type { FileHost } from "./settings.js";

const PIPE_BYTES = 65536;

export const defaultFiles: FileHost | undefined = {
  read: readFile,
  write: replaceFile,
  append: (name, text) => fs.appendFileSync(name, text),
};

/** As with `console.log`, a reader that has left the pipe does not crash the caller's program. */
export function writeStandardOutput(text: string): void {
  const { stdout } = process;
  stdout.write(text, (error) => {
    if (error && stdout.listenerCount("error") === 0) stdout.once("error", () => undefined);
  });
}

/** Resolves once the event loop has had a turn. */
export function nextTurn(): Promise<void> {
  return new Promise((done) => setImmediate(done));
}

/** `readFileSync` would follow a pipe or a device, which has no size, past any limit. */
export function readFile(name: string): Uint8Array {
  const file = fs.openSync(name, "r");
  try {
    const { size } = fs.fstatSync(file);
    const pieces: Uint8Array[] = [];
    for (let total = 0; Math.max(size, total) <= MAX_FILE_BYTES;) {
      const piece = Buffer.allocUnsafe(Math.max(size - total, PIPE_BYTES));
      const length = fs.readSync(file, piece);
      if (length === 0) return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
      // A short read is copied, so that it does not hold on to a whole buffer.
      const filled = piece.subarray(0, length);
      pieces.push(length < PIPE_BYTES ? Buffer.from(filled) : filled);
      total += length;
    }
    throw new Error("it is larger than the limit of 512 MiB");
  } finally {
    fs.closeSync(file);
  }
}

/** Renames a finished draft, so that a run that is killed leaves the old file or the new one. */
export function replaceFile(name: string, text: string): void {
  // Emptying a log takes one step anyway, and in place it stays the file that others have open.
  const target = text === "" ? undefined : findWritable(name);
  if (target === undefined) return fs.writeFileSync(name, text);
  const mode = fs.statSync(target, { throwIfNoEntry: false })?.mode;
  const draft = join(dirname(target), `.sqp-${crypto.randomUUID()}.tmp`);
  try {
    fs.writeFileSync(draft, text, { flag: "wx", mode });
    // The umask has had its say in the mode of the draft.
    if (mode !== undefined && fs.statSync(draft).mode !== mode) fs.chmodSync(draft, mode);
    fs.renameSync(draft, target);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw error;
  }
}

/**
 * The path that a draft must be renamed to, past any links. A device or a pipe has none, as it
 * must stay what it is. Throws if the file or its folder cannot be written.
 */
export function findWritable(name: string): string | undefined {
  const old = fs.statSync(name, { throwIfNoEntry: false });
  if (old?.isDirectory()) throw new Error("it is a folder");
  if (old) fs.accessSync(name, fs.constants.W_OK);
  if (old && !old.isFile()) return undefined;
  const folder = fs.realpathSync.native(dirname(name));
  if (fs.lstatSync(name, { throwIfNoEntry: false })?.isSymbolicLink()) {
    return findWritable(resolve(folder, fs.readlinkSync(name)));
  }
  fs.accessSync(folder, fs.constants.W_OK);
  return name;
}

export { default as loadMatrix } from "./load-matrix.cjs";
