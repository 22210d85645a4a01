import { readBasisMap, writeBasisMap } from "../formats/basis/map.js";
import { readInsert, readLoad, writeDump, writePunch } from "../formats/basis/named.js";
import type { OptionValues } from "../options/values.js";
import type { Problem } from "../problem/problem.js";
import type { Result, Start } from "../problem/result.js";
import type { Files } from "./files.js";

/** In order of precedence: only the first that is set is read. */
const READERS = [
  ["oldBasisFile", readBasisMap],
  ["insertFile", readInsert],
  ["loadFile", readLoad],
] as const;

/** The start in the basis file that the options name, if any, and what to call that file. */
export function loadBasis(
  files: Files,
  problem: Problem,
  options: OptionValues,
  warnings: string[],
): { start: Start; source: string } | undefined {
  const reader = READERS.find(([option]) => options[option]);
  if (!reader) return undefined;
  const [option, read] = reader;
  const source = files.label(option);
  const basis = files.read(option, (data) => read(data, problem));
  for (const warning of basis.warnings) warnings.push(`${source}: ${warning}`);
  return { start: basis.toStart(options.infiniteBound), source };
}

export function saveInterimBasis(files: Files, problem: Problem, iterate: Result): void {
  const map = writeBasisMap(problem, iterate, "proceeding");
  files.save("newBasisFile", () => map);
  files.save("backupBasisFile", () => map);
}

/** The backup keeps the last interim basis, as in E04VHF. */
export function saveFinalBasis(files: Files, problem: Problem, result: Result): void {
  files.save("newBasisFile", () => writeBasisMap(problem, result, result.status));
  files.save("punchFile", () => writePunch(problem, result));
  files.save("dumpFile", () => writeDump(problem, result));
}
