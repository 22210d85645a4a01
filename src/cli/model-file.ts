import { readFileSync, statSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { gunzipSync } from "node:zlib";
import { InputError, Options, type Problem, readMps, readNl } from "../index.js";
import { takeSetNames } from "../options/set-names.js";
import { decodeText } from "../problem/text.js";

const MAX_BYTES = 512 * 2 ** 20;
const TOO_LARGE = "it is larger than the limit of 512 MiB";

/** Reads a model. An MPS file takes its set names out of the options. */
export function readModel(path: string, options: Options): Problem {
  return parseFile(path, (bytes) => {
    const text = decodeText(bytes);
    return isNl(path, text) ? readNl(text) : readMps(text, takeSetNames(options));
  });
}

export function readSpecs(path: string): Options {
  return parseFile(path, (bytes) => new Options().read(bytes));
}

/** The extension decides. Without a known one, the start of an .nl header does. */
function isNl(path: string, text: string): boolean {
  const extension = /\.(nl|mps|qps)(\.gz)?$/i.exec(path)?.[1];
  return extension ? extension.toLowerCase() === "nl" : /^\s*[gb]\d/.test(text);
}

/** Whatever is wrong with the file is an `InputError` that names it. */
function parseFile<T>(path: string, parse: (bytes: Uint8Array) => T): T {
  const bytes = readBytes(path);
  try {
    return parse(bytes);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}

function readBytes(path: string): Uint8Array {
  try {
    if (statSync(path).size > MAX_BYTES) throw new RangeError(TOO_LARGE);
    const bytes = readFileSync(path);
    const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
    return isGzip ? gunzipSync(bytes, { maxOutputLength: MAX_BYTES }) : bytes;
  } catch (error) {
    throw new InputError(`Cannot read ${path}: ${reasonFor(error as NodeJS.ErrnoException)}.`);
  }
}

function reasonFor({ code, errno = 0, message }: NodeJS.ErrnoException): string {
  if (code === "ERR_BUFFER_TOO_LARGE") return `decompressed, ${TOO_LARGE}`;
  if (code?.startsWith("Z_")) return `its gzip data is damaged (${message})`;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}
