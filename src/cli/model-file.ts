import { existsSync, readFileSync, statSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { gunzipSync } from "node:zlib";
import { isBinaryNl } from "../formats/nl/binary.js";
import type { NlHeader } from "../formats/nl/header.js";
import { readNlModel } from "../formats/nl/reader.js";
import { InputError, Options, type Problem, readMps } from "../index.js";
import { takeSetNames } from "../options/set-names.js";
import { decodeText } from "../problem/text.js";

const MAX_BYTES = 512 * 2 ** 20;
const TOO_LARGE = "it is larger than the limit of 512 MiB";

export interface ModelFile {
  readonly problem: Problem;
  /** Only an .nl file has one. */
  readonly header?: NlHeader;
}

/** Reads a model. An MPS file takes its set names out of the options. */
export function readModel(path: string, options: Options): ModelFile {
  const { problem, header } = parseFile<ModelFile>(path, (bytes) =>
    isNl(path, bytes) ? readNlModel(bytes) : { problem: readMps(bytes, takeSetNames(options)) },
  );
  if (!header) return { problem };
  return { problem: withNames(problem, header, path.replace(/(\.nl)?(\.gz)?$/i, "")), header };
}

/** Adds the names in STUB.col and STUB.row. The latter lists the constraints, then all objectives. */
function withNames(problem: Problem, header: NlHeader, stub: string): Problem {
  const warnings = [...(problem.warnings ?? [])];
  const readNames = (path: string, count: number): string[] | undefined => {
    if (count === 0 || !existsSync(path)) return undefined;
    const lines = parseFile(path, decodeText).split("\n");
    const names = lines.map((line) => line.trim()).filter((name) => name !== "");
    if (names.length === count) return names;
    warnings.push(`${path} is ignored: the model needs ${count} names, not ${names.length}.`);
    return undefined;
  };
  const xNames = readNames(`${stub}.col`, header.variables);
  const rowNames = readNames(`${stub}.row`, header.constraints + header.objectives);
  return { ...problem, xNames, FNames: rowNames?.slice(0, problem.nF), warnings };
}

export function readSpecs(path: string): Options {
  return parseFile(path, (bytes) => new Options().read(bytes));
}

/** The extension decides. Without a known one, the start of an .nl header does. */
function isNl(path: string, bytes: Uint8Array): boolean {
  const extension = /\.(nl|mps|qps)(\.gz)?$/i.exec(path)?.[1];
  if (extension) return extension.toLowerCase() === "nl";
  return isBinaryNl(bytes) || /^\s*g\d/.test(decodeText(bytes));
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

export function reasonFor({ code, errno = 0, message }: NodeJS.ErrnoException): string {
  if (code === "ERR_BUFFER_TOO_LARGE") return `decompressed, ${TOO_LARGE}`;
  if (code?.startsWith("Z_")) return `its gzip data is damaged (${message})`;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}
