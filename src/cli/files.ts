// The command's own files. Whatever is wrong with one is an `InputError` that names it.
import { statSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { requireFile } from "../api/files.js";
import { findWritable, readFile, replaceFile } from "../api/platform.js";
import { MAX_FILE_BYTES, readingFrom } from "../problem/text.js";

/** Parses a file, which may be compressed. */
export function readInput<T>(path: string, parse: (bytes: Uint8Array) => T): T {
  const bytes = requireFile(`read ${path}`, () => decompress(readFile(path)));
  return readingFrom(path, () => parse(bytes));
}

function decompress(bytes: Uint8Array): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_FILE_BYTES });
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason =
      code === "ERR_BUFFER_TOO_LARGE"
        ? "decompressed, it is larger than the limit of 512 MiB"
        : `its gzip data is damaged (${message})`;
    throw new Error(reason, { cause });
  }
}

/** Refuses a path that cannot take the output, before a run is spent on it. */
export function checkOutput(path: string, inputs: readonly string[]): void {
  requireFile(`write ${path}`, () => {
    if (path === "") throw new Error("the name is empty");
    const own = findWritable(path) && identityOf(path);
    if (own && inputs.map(identityOf).includes(own)) throw new Error("it is an input");
  });
}

/** The same under every name of a file. On Windows, an inode's number may not fit a double. */
function identityOf(path: string): string | undefined {
  const file = statSync(path, { bigint: true, throwIfNoEntry: false });
  return file && `${file.dev}:${file.ino}`;
}

/** Replaces the file whole, or not at all. */
export function writeOutput(path: string, text: string): void {
  requireFile(`write ${path}`, () => replaceFile(path, text));
}
