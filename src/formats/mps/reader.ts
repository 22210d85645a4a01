import type { Problem } from "../../problem/problem.js";
import { decodeText, quote } from "../../problem/text.js";
import { refuse } from "../../problem/validate-values.js";
import { checkIntegersSetting, integerField, warnOfRelaxed } from "../integers.js";
import { MpsBounds } from "./bounds.js";
import { MpsMatrix } from "./matrix.js";
import { MpsQuadratic } from "./quadratic.js";
import { rowBounds, RowValues } from "./row-values.js";
import { meansNone, noSuchName, SetChoice } from "./sets.js";
import { MpsSource } from "./source.js";

/** How a file in CPLEX's LP format starts: with a comment, the sense or the constraints. */
const CPLEX_LP = /^\s*(\\|((min|max)(imi[sz]e|imum)?|subject\s+to)(\s|$))/i;
const NOT_MPS =
  "this is CPLEX's LP format, which is not supported. " +
  'The command "highs model.lp --write_model_file model.mps" converts it';

/**
 * Which of an MPS file's alternatives to read. Each is the file's first by default. A name that
 * the file lacks is an `InputError`, except `"NONE"`, which asks for none.
 */
export interface MpsSettings {
  /** The name of the objective, a row of type N. */
  objective?: string;
  /** The name of the set of right-hand sides. */
  rhs?: string;
  /** The name of the set of ranges. */
  ranges?: string;
  /** The name of the set of bounds. */
  bounds?: string;
  /** Keeps the variables that markers, or bounds of type BV, LI or UI, make integer. By default they are relaxed. */
  integers?: boolean;
}

/**
 * Reads a linear or quadratic program in fixed or free MPS format. The rows and variables are in
 * the file's order. `Q` holds the lower triangle, and is left out for a linear program.
 *
 * @param data - The file's contents.
 * @param settings - The objective row and the sets to use, and whether to keep integers.
 * @throws {@link InputError} if the file is malformed or needs a feature that is not supported. The
 * message names the line.
 *
 * @example
 * ```ts
 * import { readFileSync } from "node:fs";
 * import { readMps, solve } from "sparse-sqp";
 *
 * const problem = readMps(readFileSync("examples/workshop.mps"), { rhs: "HOLIDAY" });
 * console.log(solve(problem).status); // optimal
 * ```
 */
export function readMps(data: string | Uint8Array, settings: MpsSettings = {}): Problem {
  checkSettings(settings);
  return new MpsReader(new MpsSource(decodeText(data)), settings).read();
}

function checkSettings(settings: MpsSettings): void {
  const allowed = "an object with names for objective, rhs, ranges or bounds";
  if (typeof settings !== "object" || settings === null) refuse("settings", settings, allowed);
  for (const [key, name] of Object.entries(settings)) {
    if (key === "integers") continue;
    if (!/^(objective|rhs|ranges|bounds)$/.test(key)) {
      refuse("A key of settings", key, "objective, rhs, ranges, bounds or integers");
    }
    if (name !== undefined && typeof name !== "string") refuse(`settings.${key}`, name, "a string");
  }
  checkIntegersSetting(settings.integers);
}

class MpsReader {
  private readonly matrix: MpsMatrix;
  private readonly rhs: RowValues;
  private readonly ranges: RowValues;
  private readonly bounds: MpsBounds;
  private quadratic: MpsQuadratic | undefined;
  private name = "";
  private maximize: boolean | undefined;
  /** The rows that OBJNAME and QSECTION name, with the lines that do so. */
  private objectiveRow: { name: string; line: number } | undefined;
  private quadraticRow: { name: string; line: number } | undefined;

  constructor(
    private readonly source: MpsSource,
    private readonly settings: MpsSettings,
  ) {
    const matrix = (this.matrix = new MpsMatrix(source));
    this.rhs = new RowValues(new SetChoice("RHS", settings.rhs, source), source, matrix);
    this.ranges = new RowValues(new SetChoice("RANGES", settings.ranges, source), source, matrix);
    this.bounds = new MpsBounds(new SetChoice("BOUNDS", settings.bounds, source), source, matrix);
  }

  read(): Problem {
    const { source } = this;
    let readLine: (() => void) | undefined;
    while (source.section !== "ENDATA") {
      if (!source.next()) {
        const fault = source.section ? "ends without ENDATA; it may be cut short" : "is empty";
        throw source.error(`the file ${fault}`);
      }
      if (source.isHeader) readLine = this.startSection();
      else if (readLine) readLine();
      else if (source.section === "" && CPLEX_LP.test(source.text)) throw source.error(NOT_MPS);
      else throw source.misshapen("a section's header, such as ROWS, from column 1");
    }
    if (this.matrix.columns.size === 0) throw source.error("the model has no columns");
    while (source.next()) {
      if (source.isHeader) throw source.error(`a ${source.section} section follows ENDATA`);
    }
    return this.toProblem();
  }

  /** Reads a header, and returns the reader of the lines under it, if it can have any. */
  private startSection(): (() => void) | undefined {
    const { source, matrix } = this;
    const { section, text } = source;
    switch (section) {
      case "NAME":
        this.name = text;
        return undefined;
      case "ENDATA":
        return undefined;
      case "OBJSENSE":
      case "OBJSENS":
        if (text) this.readSense();
        return () => this.readSense();
      case "OBJNAME":
        this.objectiveRow = this.namedRow();
        return () => (this.objectiveRow = this.namedRow());
      case "ROWS":
        if (matrix.columns.size > 0) throw source.error("ROWS must come before COLUMNS");
        return () => matrix.readRow(source.fields());
      case "COLUMNS":
        return () => matrix.readColumn(source.fields());
      case "RHS":
      case "RANGES": {
        if (matrix.columns.size === 0) throw source.error(`columns must come before ${section}`);
        const values = section === "RHS" ? this.rhs : this.ranges;
        return () => values.read(source.fields());
      }
      case "BOUNDS":
        return () => this.bounds.read(source.fields());
      case "QUADOBJ":
      case "QSECTION":
      case "QMATRIX": {
        if (this.quadratic) throw source.error("only one quadratic section is supported");
        const quadratic = new MpsQuadratic(section === "QMATRIX", source, matrix);
        this.quadratic = quadratic;
        if (section === "QSECTION") this.quadraticRow = this.namedRow();
        return () => quadratic.read(source.fields());
      }
      case "SOS":
      case "SETS":
        throw source.error("special ordered sets (SOS) are not supported");
      default:
        throw source.error(`the section ${section} is not supported`);
    }
  }

  private namedRow(): { name: string; line: number } | undefined {
    const name = this.source.text.trim();
    return name ? { name, line: this.source.number } : undefined;
  }

  private readSense(): void {
    const sense = /^(MIN|MAX)(IMI[SZ]E)?$/.exec(this.source.text.trim().toUpperCase());
    if (!sense) throw this.source.misshapen("MIN or MAX");
    this.maximize = sense[1] === "MAX";
  }

  private findObjective(FNames: readonly string[]): number | undefined {
    const { rows, rowTypes } = this.matrix;
    const wanted = this.settings.objective;
    const name = wanted ?? this.objectiveRow?.name;
    const row = name === undefined ? rowTypes.indexOf("N") : (rows.get(name) ?? -1);
    if (rowTypes[row] === "N") return row;
    if (name === undefined || meansNone(name)) return undefined;
    if (wanted === undefined) {
      throw this.source.error(`there is no row ${quote(name)} of type N`, this.objectiveRow?.line);
    }
    const freeRows = FNames.filter((_, i) => rowTypes[i] === "N");
    throw noSuchName("row of type N", name, freeRows);
  }

  private objectiveTerms(
    objRow: number | undefined,
    xNames: readonly string[],
  ): Pick<Problem, "objRow" | "objAdd" | "maximize" | "Q"> {
    const { source, matrix, rhs, quadraticRow } = this;
    let Q = this.quadratic?.lowerTriangle(xNames);
    if (quadraticRow) {
      const { name, line } = quadraticRow;
      const row = matrix.rows.get(name) ?? -1;
      if (matrix.rowTypes[row] !== "N") {
        throw source.error(`QSECTION needs a row of type N, which ${quote(name)} is not`, line);
      }
      if (row !== objRow) {
        source.warn("Q", `Q is skipped, as row ${quote(name)} is not the objective`, line);
        Q = undefined;
      }
    }
    if (Q?.values.length === 0) Q = undefined;
    if (objRow === undefined) {
      if (Q) source.warn("Q", "Q is skipped, as there is no objective row");
      return {};
    }
    const objAdd = 0 - (rhs.values.get(objRow) ?? 0);
    if (!Number.isFinite(objAdd)) {
      throw source.error("the objective's constant must be finite", rhs.lines.get(objRow));
    }
    return { objRow, objAdd, maximize: this.maximize ?? source.isMarkedMaximize, ...(Q && { Q }) };
  }

  private toProblem(): Problem {
    const { matrix, rhs, ranges, bounds, name } = this;
    for (const { choice } of [rhs, ranges, bounds]) choice.checkFound();
    const xNames = [...matrix.columns.keys()];
    // A problem has at least one row, so a model that is only bounds gets an empty, free one.
    const FNames = matrix.rows.size > 0 ? [...matrix.rows.keys()] : ["FREE"];
    const FLow = new Float64Array(FNames.length).fill(-Infinity);
    const FUpp = new Float64Array(FNames.length).fill(Infinity);
    matrix.rowTypes.forEach((type, i) => {
      [FLow[i], FUpp[i]] = rowBounds(type, rhs.values.get(i) ?? 0, ranges.values.get(i));
    });
    const multipliers = new Map([...ranges.multipliers, ...rhs.multipliers]);
    const variables = bounds.finish(xNames);
    if (multipliers.size > 0) {
      variables.start = { ...variables.start, FMul: FNames.map((_, i) => multipliers.get(i) ?? 0) };
    }
    const { integers } = this.settings;
    return {
      ...(name && { name }),
      n: xNames.length,
      nF: FNames.length,
      ...this.objectiveTerms(this.findObjective(FNames), xNames),
      A: matrix.entries.nonzeros(),
      ...variables,
      ...(integers && integerField([...matrix.integers])),
      FLow,
      FUpp,
      xNames,
      FNames,
      warnings: [
        ...this.source.listWarnings(),
        ...warnOfRelaxed(integers ? 0 : matrix.integers.size),
      ],
    };
  }
}
