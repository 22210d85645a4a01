import { quote } from "../../problem/text.js";
import { expectRecord, type TextSource } from "./source.js";

/** The last of the kinds of arithmetic: 0 is unstated, and 1 little-endian. */
const BIG_ENDIAN = 2;

/** The first two lines of an .nl file, which are all that a .sol file needs. */
export interface NlShape {
  name?: string;
  /** The numbers on the first line, which a .sol file echoes. */
  options: number[];
  variables: number;
  constraints: number;
  objectives: number;
  logicalConstraints: number;
}

/** What the reader needs from the first ten lines. */
export interface NlHeader extends NlShape {
  /** The byte order of a binary file. */
  littleEndian: boolean;
  /** How many of the variables are binary or integer. */
  discrete: number;
  /** Their indices, if they were asked for. */
  integers: number[] | undefined;
  /** The entries of all `J` segments, and of all `G` segments. */
  jacobianEntries: number;
  gradientEntries: number;
  /** The number of `V` segments. */
  subexpressions: number;
}

export function readShape(source: TextSource, isBinary: boolean): NlShape {
  if (!source.nextRecord()) throw source.error("the file is empty");
  const format = source.key();
  if (format === "b" && !isBinary) {
    throw source.error("a binary file must be given as its original bytes, not as text");
  }
  if (format !== "g" && format !== "b") {
    throw source.error(`it must start with "g" or "b", not ${quote(format)}`);
  }
  const options: number[] = [];
  while (source.hasField()) options.push(source.number("an option"));
  const name = /^problem\s+(.*\S)/.exec(source.comment())?.[1];
  const [variables, constraints, objectives, , , logicalConstraints = 0] = countsOn(source, 3);
  return { name, options, variables, constraints, objectives, logicalConstraints };
}

/** Reads the header of a file of `size` characters, and refuses what the solver cannot do. */
export function readHeader(
  source: TextSource,
  size: number,
  isBinary: boolean,
  keepsIntegers = false,
): NlHeader {
  const readCounts = (required: number): number[] => countsOn(source, required);
  const refuse = (count: number | undefined, feature: string): void => {
    if (count) throw source.error(`${feature} are not supported, and the model has ${count}`);
  };
  // Each thing that is counted takes a record: at least a byte, and in text a line end too.
  const checkRoom = (count: number, things: string): void => {
    if ((isBinary ? count : 2 * count) <= size) return;
    throw source.error(`the file is too short to hold the ${count} ${things} that it declares`);
  };

  const shape = readShape(source, isBinary);
  refuse(shape.logicalConstraints, "logical constraints");
  checkRoom(shape.variables + shape.constraints + shape.objectives, "variables and rows");
  readCounts(2); // nonlinear and complementary constraints
  readCounts(2); // network constraints
  const nonlinear = readCounts(2);
  const [, functions, arithmetic = 0] = readCounts(2);
  if (isBinary && arithmetic > BIG_ENDIAN) {
    throw source.error(
      `the numbers are in arithmetic ${arithmetic}, but only IEEE's (1, 2) is read`,
    );
  }
  refuse(functions, "imported functions");
  const discrete = readCounts(2);
  const integers = keepsIntegers
    ? placeIntegers(source, shape.variables, nonlinear, discrete)
    : undefined;
  const [jacobianEntries, gradientEntries] = readCounts(2);
  checkRoom(jacobianEntries + gradientEntries, "nonzeros");
  readCounts(2); // lengths of names
  const subexpressions = total(readCounts(3));
  checkRoom(subexpressions, "shared subexpressions");

  return {
    ...shape,
    littleEndian: arithmetic !== BIG_ENDIAN,
    discrete: total(discrete),
    integers,
    jacobianEntries,
    gradientEntries,
    subexpressions,
  };
}

/**
 * The variables are in four groups, each with its integers last: those that are nonlinear in both
 * constraints and objectives, in constraints alone, in objectives alone, and nowhere.
 */
function placeIntegers(
  source: TextSource,
  n: number,
  [inConstraints, inObjectives, inBoth = 0]: readonly number[],
  [binary, general, ofBoth = 0, ofConstraints = 0, ofObjectives = 0]: readonly number[],
): number[] {
  const ends = [inBoth, inConstraints, Math.max(inConstraints, inObjectives), n];
  return [ofBoth, ofConstraints, ofObjectives, binary + general].flatMap((count, group) => {
    const first = ends[group] - count;
    if (count > 0 && (ends[group] > n || first < Math.max(0, ...ends.slice(0, group))))
      throw source.error("the counts of integer variables do not fit those of the variables");
    return Array.from({ length: count }, (_, k) => first + k);
  });
}

/** A line of counts. Writers differ in how many they add after the required ones. */
function countsOn(source: TextSource, required: number): number[] {
  expectRecord(source, "the rest of the ten-line header");
  const counts: number[] = [];
  while (counts.length < required || source.hasField()) counts.push(source.integer("a count"));
  return counts;
}

function total(counts: readonly number[]): number {
  return counts.reduce((sum, count) => sum + count, 0);
}
