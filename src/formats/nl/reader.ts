import { compileRows, withFunctions } from "../../expression/compile.js";
import { Graph } from "../../expression/graph.js";
import { InputError } from "../../problem/input-error.js";
import type { Coordinates, Problem } from "../../problem/problem.js";
import { ADVISED_SIZES } from "../../problem/provenance.js";
import { checkFileSize, decodeText } from "../../problem/text.js";
import { isRecord, refuse } from "../../problem/validate-values.js";
import { checkIntegersSetting, integerField, warnOfRelaxed } from "../integers.js";
import { BinarySource, headerOf, isBinaryNl } from "./binary.js";
import { buildRows, type NlFunction } from "./expression.js";
import { type NlHeader, type NlShape, readHeader, readShape } from "./header.js";
import { type NlSegments, readSegments } from "./segments.js";
import { type NlSource, TextSource } from "./source.js";

/**
 * Reads a model in AMPL's `.nl` format, text or binary, which Pyomo and JuMP also write. The
 * problem has exact sparse first and second derivatives. Its variables are in the file's order, the
 * m constraints are rows 0 to m − 1, and the objective, if there is one, is row m.
 *
 * @param data - The file's contents. A binary file must be given as bytes.
 * @throws {@link InputError} if the file is malformed or needs a feature that is not supported. The
 * message names the line, or in a binary file the byte offset.
 *
 * @example
 * ```ts
 * import { readFileSync } from "node:fs";
 * import { readNl, solve } from "sparse-sqp";
 *
 * console.log(solve(readNl(readFileSync("examples/disc.nl"))).status); // optimal
 * ```
 */
export function readNl(data: string | Uint8Array): Problem;
/** With `integers: true`, integer and binary variables are kept. By default they are relaxed. */
export function readNl(data: string | Uint8Array, settings: { integers?: boolean }): Problem;
export function readNl(data: string | Uint8Array, settings: { integers?: boolean } = {}): Problem {
  // As in files.map(readNl), a second argument need not be meant as settings.
  const { integers, ...others } = isRecord(settings) ? settings : { integers: false };
  for (const key of Object.keys(others)) refuse("A key of settings", key, "integers");
  checkIntegersSetting(integers);
  return readNlModel(data, { integers }).problem;
}

/** The problem and its header. `objno` picks the objective, counted from 1, or none if it is 0. */
export function readNlModel(
  data: string | Uint8Array,
  { objno, integers }: { objno?: number; integers?: boolean },
): { problem: Problem; header: NlHeader } {
  const { header, source } = isBinaryNl(data)
    ? openBinary(data, integers)
    : openText(decodeText(data), integers);
  if (objno !== undefined && objno > header.objectives) {
    throw new InputError(
      `"objno" is ${objno}, but must be at most ${header.objectives}, the number of objectives.`,
    );
  }
  return { problem: toProblem(header, readSegments(source, header), source, objno), header };
}

/** What a .sol file must echo, even of a model that is refused. */
export function readNlShape(bytes: Uint8Array): NlShape {
  const isBinary: boolean = isBinaryNl(bytes);
  return readShape(new TextSource(decodeText(isBinary ? headerOf(bytes) : bytes)), isBinary);
}

function openText(text: string, integers?: boolean): { header: NlHeader; source: NlSource } {
  const source = new TextSource(text);
  return { header: readHeader(source, text.length, false, integers), source };
}

function openBinary(bytes: Uint8Array, integers?: boolean): { header: NlHeader; source: NlSource } {
  checkFileSize(bytes.length);
  const lines = headerOf(bytes);
  const header = readHeader(new TextSource(decodeText(lines)), bytes.length, true, integers);
  return { header, source: new BinarySource(bytes, lines.length, header.littleEndian) };
}

function toProblem(
  header: NlHeader,
  segments: NlSegments,
  source: NlSource,
  objno: number | undefined,
): Problem {
  const { variables: n, constraints: m } = header;
  const objective = objno === 0 ? undefined : segments.objectives.at((objno ?? 1) - 1);
  const rows = objective ? [...segments.constraints, objective] : segments.constraints;
  const graph = new Graph();
  const { partners } = segments.constraintBounds;
  const compiled = compileRows(
    graph,
    buildRows(graph, rows, segments.subexpressions, n, source),
    n,
    undefined,
    undefined,
    { hasNoLimits: (row) => partners.has(row), hasIntegers: header.discrete > 0 },
  );
  const { A, functions } = compiled;
  const offsets = compiled.offsets.map((node) => graph.constants[node]);
  checkFinite(A, offsets, rows, source);

  // A problem has at least one row, so a model that is only bounds gets an empty, free one.
  const nF = Math.max(rows.length, 1);
  const FLow = new Float64Array(nF).fill(-Infinity);
  const FUpp = new Float64Array(nF).fill(Infinity);
  for (let i = 0; i < m; i++) {
    FLow[i] = segments.constraintBounds.lower[i] - offsets[i];
    FUpp[i] = segments.constraintBounds.upper[i] - offsets[i];
  }

  const { multipliers } = segments;
  const problem = {
    ...(header.name !== undefined && { name: header.name }),
    n,
    nF,
    ...(objective && { objRow: m, objAdd: offsets[m], maximize: objective.maximize }),
    A,
    xLow: segments.variableBounds.lower,
    xUpp: segments.variableBounds.upper,
    FLow,
    FUpp,
    x0: segments.x0,
    ...integerField(header.integers ?? []),
    ...(partners.size > 0 && {
      complementary: { rows: [...partners.keys()], cols: [...partners.values()] },
    }),
    ...(multipliers && {
      start: { FMul: Array.from({ length: nF }, (_, i) => (i < m ? multipliers[i] : 0)) },
    }),
    warnings: listWarnings(header, objno !== undefined),
  };
  const whole = withFunctions(problem, functions);
  if (segments.sizes && typeof whole.G === "object") ADVISED_SIZES.set(whole.G, segments.sizes);
  return whole;
}

/** Catches the likes of x / 0 and log(−1) while there is still a line to blame. */
function checkFinite(
  A: Coordinates,
  offsets: number[],
  rows: NlFunction[],
  source: NlSource,
): void {
  const check = (value: number, row: number, what: string): void => {
    if (Number.isFinite(value)) return;
    throw source.error(`${what} of this row comes to ${value}`, rows[row].nonlinear.position);
  };
  for (let k = 0; k < A.values.length; k++) check(A.values[k], A.rows[k], "a coefficient");
  offsets.forEach((offset, row) => check(offset, row, "the constant"));
}

function listWarnings(
  { discrete, integers, objectives }: NlHeader,
  isObjectiveChosen: boolean,
): string[] {
  const warnings = warnOfRelaxed(integers ? 0 : discrete);
  if (objectives > 1 && !isObjectiveChosen) {
    warnings.push(`The model has ${objectives} objectives, and only the first is used.`);
  }
  return warnings;
}
