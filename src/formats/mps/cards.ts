// The fixed format, which was made for punched cards.
import { MARKER } from "./fields.js";

/** Key, name, name, value, name, value: columns 2–3, 5–12, 15–22, 25–36, 40–47 and 50–61. */
const CARD = /^ (..) (.{8}) {2}(.{8}) {2}(.{12}) {3}(.{8}) {2}(.{12})$/;
const CARD_WIDTH = 61;
const TAB_WIDTH = 8;
const NO_BREAK_SPACE = "\u00a0";

/** A card with a sequence number in columns 73–80. */
const NUMBERED = /^.{61} {11}.{1,8}$/;
/** What stands before a third or a fifth field that starts with `$`, and that field. */
const DOLLAR_FIELDS = [/^(.{12} {2})(?= {0,7}\$)(.{1,8})/, /^(.{36} {3})(?= {0,7}\$)(.{1,8})/];

/** Which of the six fields a section's lines fill (x) or leave blank (-). */
const SHAPES: Readonly<Record<string, RegExp | undefined>> = {
  ROWS: /^xx----$/,
  COLUMNS: /^-(x(--|xx)(--|xx)|.x-x-)$/,
  RHS: /^-.(xx--|--xx|xxxx)$/,
  RANGES: /^-.(xx--|--xx|xxxx)$/,
  BOUNDS: /^x.x.--$/,
};
const QUADRATIC_SHAPE = /^-xxx(--|xx)$/;
/** Entries with no column's name. */
const CONTINUATION = /^--(xx--|--xx|xxxx)$/;
/** In these, the second field names a set, and the set's reader fills a blank one. */
const HAS_SETS = /^(RHS|RANGES|BOUNDS)$/;

export function withoutSequenceNumber(line: string): string {
  const text = line.trimEnd();
  return text.length > CARD_WIDTH && NUMBERED.test(text)
    ? text.slice(0, CARD_WIDTH).trimEnd()
    : text;
}

/** Splits the data lines of one file, in order: a card's meaning depends on those above it. */
export class Cards {
  /** A `$` starts no comment where it starts the name of a row or column. */
  private readonly dollarNames = new Set<string>();
  private above = { section: "", name: "" };

  /** The filled fields of a line, or undefined if the line does not fit the fixed format. */
  split(line: string, section: string): string[] | undefined {
    const spaced = expandTabs(line.replaceAll(NO_BREAK_SPACE, " "));
    const text = this.withoutComment(withoutSequenceNumber(spaced));
    if (text === "") return [];
    const card = text.length <= CARD_WIDTH && CARD.exec(text.padEnd(CARD_WIDTH));
    if (!card) return undefined;

    const fields: string[] = [];
    let shape = "";
    for (let k = 1; k < card.length; k++) {
      let field = card[k].trim();
      if ((k === 4 || k === 6) && field.includes(" ")) {
        // Fortran ignores all blanks in a number, but one between digits may part two free fields.
        field = field.replace(/ *([ed+-]) */gi, "$1");
        if (field.includes(" ")) return undefined;
      }
      shape += field ? "x" : "-";
      if (field) fields.push(field);
    }
    // A short line in free format, such as "    x c1 2", can lie wholly within one field.
    if (fields.length === 1 && fields[0].includes(" ")) return undefined;
    if (section === this.above.section && CONTINUATION.test(shape)) {
      return [this.above.name, ...fields];
    }
    if (!(SHAPES[section] ?? QUADRATIC_SHAPE).test(shape)) return undefined;
    if (!HAS_SETS.test(section) && !MARKER.test(card[3])) this.remember(card[2].trim(), section);
    return fields;
  }

  private remember(name: string, section: string): void {
    if (name.startsWith("$")) this.dollarNames.add(name);
    if (section !== "ROWS") this.above = { section, name };
  }

  private withoutComment(text: string): string {
    if (!text.includes("$")) return text;
    for (const pattern of DOLLAR_FIELDS) {
      const match = pattern.exec(text);
      if (match && !this.dollarNames.has(match[2].trim())) return match[1].trimEnd();
    }
    return text;
  }
}

function expandTabs(line: string): string {
  if (!line.includes("\t")) return line;
  return line.replace(/([^\t]*)\t/g, (_, text: string) =>
    text.padEnd(text.length + TAB_WIDTH - (text.length % TAB_WIDTH)),
  );
}
