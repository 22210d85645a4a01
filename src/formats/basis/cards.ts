// The lines that Punch and Dump files share: a key, one or two names, and a value.
import { InputError } from "../../problem/input-error.js";
import type { Problem } from "../../problem/problem.js";
import { decodeText, quote } from "../../problem/text.js";
import { NAME_WIDTH } from "../mps/fields.js";
import { spellCard, spellNumber, spellTitle, writableNames } from "../mps/spelling.js";
import { type Line, linesOf, refuseLine, valueOn } from "./lines.js";

const FIXED_CARD = /^ (..) (.{8}) {2}(.{8}) {2}(.*)$/;

/** An entry, with variables numbered from 0 and rows from n. */
export interface Card {
  readonly key: string;
  readonly entry: number;
  /** The second name of an XL or XU line. */
  readonly row?: number;
  /** NaN if there is none. */
  readonly value: number;
}

/** The names of the variables and then of the rows, as `writeMps` would spell them. */
export function namesOf({ n, nF, xNames, FNames }: Problem): string[] {
  const spell = (spaces: boolean): string[] =>
    writableNames(xNames, n, "C", spaces).concat(writableNames(FNames, nF, "R", spaces));
  // Only fixed fields can hold a space.
  const names = spell(true);
  return names.every((name) => name.length <= NAME_WIDTH) ? names : spell(false);
}

export function writeCards(problem: Problem, names: string[], kind: string, cards: Card[]): string {
  const lines = cards.map(({ key, entry, row, value }) => {
    const number = Number.isFinite(value) ? spellNumber(value) : "";
    return spellCard(key, names[entry], row === undefined ? "" : names[row], number);
  });
  const title = `NAME          ${spellTitle(problem.name).padEnd(NAME_WIDTH)}  ${kind}`;
  return [title].concat(lines, "ENDATA", "").join("\n");
}

/** The entries of a file. Those that name nothing in the problem are left out, with a warning. */
export function* readCards(
  data: string | Uint8Array,
  problem: Problem,
  keys: readonly string[],
  warnings: string[],
): Generator<Card, void, void> {
  const directory = new Directory(problem);
  let skipped = 0;
  let example = "";
  let isFirst = true;
  for (const line of linesOf(decodeText(data))) {
    const isTitle = isFirst && /^\s*NAME\b/i.test(line.text);
    isFirst = false;
    if (isTitle) continue;
    if (/^\s*ENDATA\b/i.test(line.text)) {
      if (skipped > 0) warnings.push(`Lines skipped for unknown names: ${skipped}. ${example}`);
      return;
    }
    const { key, names, value } = parseCard(line, directory, keys);
    const row = names.length > 1 ? directory.row(names[1]) : undefined;
    const entry = directory.mention(names[0]);
    if (entry !== undefined && (row !== undefined || names.length === 1)) {
      yield { key, entry, row, value };
    } else if (skipped++ === 0) {
      example = `The first is ${quote(names[entry === undefined ? 0 : 1])}, on line ${line.number}.`;
    }
  }
  throw new InputError("The file ends before ENDATA.");
}

function parseCard(
  line: Line,
  directory: Directory,
  keys: readonly string[],
): { key: string; names: string[]; value: number } {
  const words = spacedFields(line.text, directory) ?? line.text.trim().split(/\s+/, 5);
  const key = words[0].toUpperCase();
  if (!keys.includes(key)) {
    refuseLine(line, `the key is ${quote(words[0])}, but must be one of ${keys.join(", ")}`);
  }
  const count = key.startsWith("X") ? 2 : 1;
  if (words.length <= count || words.length > count + 2) {
    refuseLine(line, `${key} takes ${count === 1 ? "one name" : "two names"} and perhaps a value`);
  }
  const value = words.length > count + 1 ? valueOn(line, words[count + 1]) : NaN;
  return { key, names: words.slice(1, count + 1), value };
}

/** The filled fields of a line in fixed format whose names hold spaces. */
function spacedFields(text: string, directory: Directory): string[] | undefined {
  const card = FIXED_CARD.exec(text.padEnd(24));
  if (!card) return undefined;
  const [key, first, second, value] = card.slice(1).map((field) => field.trim());
  // A short line in free format, such as " UL x 2", can lie wholly within one field.
  const isFull = value !== "" && /^x/i.test(key) === (second !== "");
  const isSpacedName = (name: string): boolean =>
    name.includes(" ") && (isFull || directory.has(name));
  return [first, second].some(isSpacedName)
    ? [key, first, second, value].filter(Boolean)
    : undefined;
}

/** Whether a name's spaces were written as such depends on the other names that the model had. */
export function withUnderscores(name: string): string {
  return name.replaceAll(" ", "_");
}

/** Finds entries by name, with spaces or with underscores in their place. */
class Directory {
  private readonly columns = new Map<string, number>();
  private readonly rows = new Map<string, number>();
  private readonly mentioned = new Set<number>();

  constructor(problem: Problem) {
    namesOf(problem).forEach((name, j) => {
      const entries = j < problem.n ? this.columns : this.rows;
      entries.set(name, j);
      if (!entries.has(withUnderscores(name))) entries.set(withUnderscores(name), j);
    });
  }

  has(name: string): boolean {
    return (this.column(name) ?? this.row(name)) !== undefined;
  }

  row(name: string): number | undefined {
    return this.rows.get(name) ?? this.rows.get(withUnderscores(name));
  }

  /** A name that a variable and a row share means the variable at first, and then the row. */
  mention(name: string): number | undefined {
    const column = this.column(name);
    if (column === undefined || this.mentioned.has(column)) return this.row(name) ?? column;
    this.mentioned.add(column);
    return column;
  }

  private column(name: string): number | undefined {
    return this.columns.get(name) ?? this.columns.get(withUnderscores(name));
  }
}
