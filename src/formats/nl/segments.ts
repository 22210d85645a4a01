import { quote } from "../../problem/text.js";
import {
  readExpression,
  type LinearTerms,
  type NlExpression,
  type NlFunction,
} from "./expression.js";
import type { NlHeader } from "./header.js";
import { expectRecord, readFinite, readIndex, type NlSource } from "./source.js";

/** The bit of a suffix's kind that says its values need not be whole. */
const REAL_SUFFIX = 4;

export interface Bounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The variable that each complementary row is paired with. */
  readonly partners: ReadonlyMap<number, number>;
}

/** The contents of an .nl file after its header. */
export interface NlSegments {
  constraints: NlFunction[];
  objectives: (NlFunction & { maximize: boolean })[];
  subexpressions: NlFunction[];
  variableBounds: Bounds;
  constraintBounds: Bounds;
  x0: Float64Array;
  multipliers?: Float64Array;
  /** The inverses of the suffix `scaling_factor`, for the variables and then the rows. Zero is none. */
  sizes?: Float64Array;
}

/** A scaling factor beyond this power of ten is no size that a variable or a row can have. */
const LARGEST_SCALE_DIGITS = 20;

/** Reads segments, in any order, up to the end of the file, and checks that none is missing. */
export function readSegments(source: NlSource, header: NlHeader): NlSegments {
  const { variables: n, constraints: m } = header;
  const symbols = n + header.subexpressions;
  /** By the name of the segment, such as "C3". */
  const expressions = new Map<string, NlExpression>();
  const linear = new Map<string, LinearTerms>();
  const bounds = new Map<string, Bounds>();
  const maximized = new Set<number>();
  const entries = { J: 0, G: 0 };
  const x0 = new Float64Array(n);
  let sizes: Float64Array | undefined;
  let multipliers: Float64Array | undefined;

  const store = <T>(segments: Map<string, T>, name: string, read: () => T): void => {
    if (segments.has(name)) throw source.error(`segment ${name} appears twice`);
    segments.set(name, read());
  };
  const expression = (): NlExpression => readExpression(source, symbols);
  const rowIndex = (isConstraint: boolean): number =>
    isConstraint
      ? readIndex(source, "constraint", m)
      : readIndex(source, "model objective", header.objectives);

  while (source.nextRecord()) {
    // No expression can start here, so a segment's capital may be in lower case.
    const key = source.key().replace(/[covjgs]/, (letter) => letter.toUpperCase());
    switch (key) {
      case "C":
        store(expressions, key + rowIndex(true), expression);
        break;
      case "O": {
        const i = rowIndex(false);
        if (source.integer("the objective's sense") !== 0) maximized.add(i);
        store(expressions, key + i, expression);
        break;
      }
      case "V": {
        const i = readIndex(source, "variable", symbols);
        if (i < n) throw source.error(`subexpressions are numbered from ${n}, not ${i}`);
        const count = source.integer("the number of linear terms");
        source.integer("the row that uses the subexpression");
        store(linear, key + i, () => readTerms(source, count, "variable", symbols));
        store(expressions, key + i, expression);
        break;
      }
      case "J":
      case "G": {
        const i = rowIndex(key === "J");
        const count = source.integer("the number of entries");
        store(linear, key + i, () => readTerms(source, count, "variable", n));
        entries[key] += count;
        break;
      }
      case "x":
        readValues(source, "variable", x0);
        break;
      case "d":
        readValues(source, "constraint", (multipliers ??= new Float64Array(m)));
        break;
      case "r":
      case "b":
        store(bounds, key, () => (key === "r" ? readBounds(source, m, n) : readBounds(source, n)));
        break;
      case "k":
        skipColumnCounts(source);
        break;
      case "S":
        sizes = readSuffix(source, header, sizes);
        break;
      case "F":
        throw source.error("imported functions are not supported");
      case "L":
        throw source.error("logical constraints are not supported");
      default:
        throw source.error(`expected the start of a segment, but found ${quote(key)}`);
    }
  }

  const find = <T>(segments: Map<string, T>, name: string): T => {
    const segment = segments.get(name);
    if (segment) return segment;
    throw source.error(`the file ends without a segment ${name}`);
  };
  const functions = (key: string, linearKey: string, length: number, first = 0): NlFunction[] =>
    Array.from({ length }, (_, i) => ({
      nonlinear: find(expressions, key + (first + i)),
      linear: linear.get(linearKey + (first + i)),
    }));
  const segments: NlSegments = {
    sizes,
    constraints: functions("C", "J", m),
    objectives: functions("O", "G", header.objectives).map((objective, i) => ({
      ...objective,
      maximize: maximized.has(i),
    })),
    subexpressions: functions("V", "V", header.subexpressions, n),
    constraintBounds: m > 0 ? find(bounds, "r") : readBounds(source, 0),
    variableBounds: n > 0 ? find(bounds, "b") : readBounds(source, 0),
    x0,
    multipliers,
  };
  const declared = { J: header.jacobianEntries, G: header.gradientEntries };
  for (const key of ["J", "G"] as const) {
    if (entries[key] >= declared[key]) continue;
    throw source.error(
      `the file ends after ${entries[key]} of the ${declared[key]} entries of its ${key} segments`,
    );
  }
  return segments;
}

/** Reads `count` records, each the index of one of `size` things and a value. */
function readTerms(source: NlSource, count: number, thing: string, size: number): LinearTerms {
  const terms: LinearTerms = { indices: [], values: [] };
  for (let k = 0; k < count; k++) {
    expectRecord(source, "an index and a value");
    terms.indices.push(readIndex(source, thing, size));
    terms.values.push(readFinite(source, "a value"));
  }
  return terms;
}

function readValues(source: NlSource, thing: string, target: Float64Array): void {
  const count = source.integer("the number of values");
  const { indices, values } = readTerms(source, count, thing, target.length);
  indices.forEach((index, k) => (target[index] = values[k]));
}

/** Rows may complement one of so many `variables`. */
function readBounds(source: NlSource, count: number, variables = 0): Bounds {
  const partners = new Map<number, number>();
  const lower = new Float64Array(count).fill(-Infinity);
  const upper = new Float64Array(count).fill(Infinity);
  for (let i = 0; i < count; i++) {
    expectRecord(source, "a bound");
    const kind = source.key();
    if (kind === "5" && variables > 0) {
      source.integer("which bounds of the variable are finite");
      const j = source.integer("a variable");
      if (j < 1 || j > variables)
        throw source.error(`a row complements a variable from 1 to ${variables}, not ${j}`);
      partners.set(i, j - 1);
      continue;
    }
    if (kind < "0" || kind > "4") {
      throw source.error(`expected a kind of bound from 0 to 4, but found ${quote(kind)}`);
    }
    if (kind === "0" || kind === "2") lower[i] = source.number("a lower bound");
    if (kind === "0" || kind === "1") upper[i] = source.number("an upper bound");
    if (kind === "4") lower[i] = upper[i] = source.number("a fixed value");
  }
  return { lower, upper, partners };
}

/** The `J` segments say the same. */
function skipColumnCounts(source: NlSource): void {
  for (let left = source.integer("the number of column counts"); left > 0; left--) {
    expectRecord(source, "a column count");
    source.integer("a column count");
  }
}

/** Suffixes are hints, except those that put a variable in a special ordered set. It adds to `sizes`. */
function readSuffix(
  source: NlSource,
  { variables: n, constraints: m }: NlHeader,
  sizes: Float64Array | undefined,
): Float64Array | undefined {
  const flags = source.integer("the kind of suffix");
  const count = source.integer("the number of entries");
  const name = source.name("the suffix's name");
  // The lowest two bits say whose suffix it is: 0 for variables, and 1 for rows.
  const [first, length] = [
    [0, n],
    [n, m],
  ][flags & 3] ?? [0, 0];
  for (let k = 0; k < count; k++) {
    expectRecord(source, "an entry of the suffix");
    const index = source.integer("an index");
    const value = source.number("a value", flags & REAL_SUFFIX ? "real" : "long");
    if (value !== 0 && (name === "sosno" || name === "sos"))
      throw source.error("special ordered sets (SOS) are not supported");
    const isScale =
      name === "scaling_factor" &&
      index >= 0 &&
      index < length &&
      Math.abs(Math.log10(value)) <= LARGEST_SCALE_DIGITS;
    if (isScale) (sizes ??= new Float64Array(n + m + 1))[first + index] = 1 / value;
  }
  return sizes;
}
