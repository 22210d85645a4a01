import { existsSync } from "node:fs";
import { readMps } from "../formats/mps/reader.js";
import { isBinaryNl } from "../formats/nl/binary.js";
import type { NlHeader } from "../formats/nl/header.js";
import { readNlModel } from "../formats/nl/reader.js";
import type { Options } from "../options/options.js";
import { takeSetNames } from "../options/set-names.js";
import type { Problem } from "../problem/problem.js";
import { decodeText } from "../problem/text.js";
import { readInput } from "./files.js";

interface ModelFile {
  readonly problem: Problem;
  /** Only an .nl file has one. */
  readonly header?: NlHeader;
}

/** Reads a model. An MPS file takes its set names out of the options. */
export function readModel(path: string, options: Options): ModelFile {
  const { problem, header } = readInput<ModelFile>(path, (bytes) =>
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
    const lines = readInput(path, decodeText).split("\n");
    const names = lines.map((line) => line.trim()).filter((name) => name !== "");
    if (names.length === count) return names;
    warnings.push(`${path} is ignored: the model needs ${count} names, not ${names.length}.`);
    return undefined;
  };
  const xNames = readNames(`${stub}.col`, header.variables);
  const rowNames = readNames(`${stub}.row`, header.constraints + header.objectives);
  return { ...problem, xNames, FNames: rowNames?.slice(0, problem.nF), warnings };
}

/** The extension decides. Without a known one, the start of an .nl header does. */
function isNl(path: string, bytes: Uint8Array): boolean {
  const extension = /\.(nl|mps|qps)(\.gz)?$/i.exec(path)?.[1];
  if (extension) return extension.toLowerCase() === "nl";
  return isBinaryNl(bytes) || /^\s*g\d/.test(decodeText(bytes));
}
