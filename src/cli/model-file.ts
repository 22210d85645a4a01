import { existsSync } from "node:fs";
import { readMps } from "../formats/mps/reader.js";
import { isBinaryNl } from "../formats/nl/binary.js";
import type { NlHeader } from "../formats/nl/header.js";
import { readNlModel } from "../formats/nl/reader.js";
import type { Options } from "../options/options.js";
import { takeSetNames } from "../options/set-names.js";
import type { Problem } from "../problem/problem.js";
import { decodeText, readingFrom } from "../problem/text.js";
import { readInput } from "./files.js";

/** Reads a model. An MPS file takes its set names out of the options. */
export function readModel(
  path: string,
  bytes: Uint8Array,
  options: Options,
  { objno, integers }: { objno?: number; integers: boolean },
): Problem {
  if (!readingFrom(path, () => isNl(path, bytes))) {
    return readingFrom(path, () => readMps(bytes, { ...takeSetNames(options), integers }));
  }
  const { problem, header } = readingFrom(path, () => readNlModel(bytes, { objno, integers }));
  return withNames(problem, header, path.replace(/(\.nl)?(\.gz)?$/i, ""), objno);
}

/** Adds the names in STUB.col and STUB.row. The latter lists the constraints, then all objectives. */
function withNames(problem: Problem, header: NlHeader, stub: string, objno = 1): Problem {
  const warnings = [...(problem.warnings ?? [])];
  const readNames = (path: string, count: number): string[] | undefined => {
    if (count === 0 || !existsSync(path)) return undefined;
    const lines = readInput(path, decodeText).split("\n");
    const names = lines.map((line) => line.trim()).filter((name) => name !== "");
    if (names.length === count) return names;
    warnings.push(`${path} is ignored: the model needs ${count} names, not ${names.length}.`);
    return undefined;
  };
  const xNames = readNames(`${stub}.col`, header.variables);
  const rowNames = readNames(`${stub}.row`, header.constraints + header.objectives);
  const m = header.constraints;
  const FNames = rowNames?.filter((_, i) => i < m || i === m + objno - 1);
  // With neither constraints nor an objective, the problem's one row is not the user's.
  return { ...problem, xNames, FNames: FNames?.length ? FNames : undefined, warnings };
}

/** The extension decides. Without a known one, the start of an .nl header does. */
function isNl(path: string, bytes: Uint8Array): boolean {
  const extension = /\.(nl|mps|qps)(\.gz)?$/i.exec(path)?.[1];
  if (extension) return extension.toLowerCase() === "nl";
  return isBinaryNl(bytes) || /^\s*g\d/.test(decodeText(bytes));
}
