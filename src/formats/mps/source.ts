import { InputError } from "../../problem/input-error.js";
import { parseNumber, quote } from "../../problem/text.js";
import { Cards, withoutSequenceNumber } from "./cards.js";
import { splitFree } from "./fields.js";

const SECTIONS = /* @__PURE__ */ (() =>
  new Set(
    `NAME OBJSENSE OBJSENS OBJNAME ROWS COLUMNS RHS RANGES BOUNDS QUADOBJ QSECTION QMATRIX ENDATA
  QCMATRIX CSECTION SOS SETS INDICATORS GENCONS PWLOBJ LAZYCONS USERCUTS`.split(/\s+/),
  ))();

/** Blank lines and comments. DOS ends a file with Ctrl-Z. */
// eslint-disable-next-line no-control-regex
const NO_DATA = /^(\*|[\s\x1a]*$|\s+\*\s)/;

/** The comment that is PuLP's only mark of the sense. */
const MAXIMIZE = /^\s*\*\s*SENSE\s*:\s*MAX(IMI[SZ]E)?\s*$/i;

/** The lines of an MPS file, one at a time, so that nothing is held but the text itself. */
class Lines {
  /** The number of the current line, from 1. */
  number = 0;
  /** The current line. Of a header, what follows the keyword. */
  text = "";
  section = "";
  isHeader = false;
  /** Whether a comment before the first section says to maximize. */
  isMarkedMaximize = false;
  private cursor = 0;

  constructor(private readonly file: string) {}

  next(): boolean {
    const { file } = this;
    while (this.cursor < file.length) {
      const newline = file.indexOf("\n", this.cursor);
      const end = newline < 0 ? file.length : newline;
      this.text = file.slice(this.cursor, end);
      this.cursor = end + 1;
      this.number++;
      if (this.section === "" && MAXIMIZE.test(this.text)) this.isMarkedMaximize = true;
      if (NO_DATA.test(this.text)) continue;
      this.isHeader = this.text[0] > " " && this.enterSection();
      if (this.section.startsWith("OBJ")) this.text = withoutSequenceNumber(this.text);
      return true;
    }
    return false;
  }

  /** Free format lets data start in column 1 too, even that of a set or column named RHS. */
  private enterSection(): boolean {
    const text = withoutSequenceNumber(this.text);
    const [word = "", , third] = splitFree(text);
    const keyword = /^[a-z]*(?=\p{Cc}?$)/iu.exec(word)?.[0].toUpperCase() ?? "";
    if (!SECTIONS.has(keyword)) return false;
    if (third !== undefined && !(keyword === "NAME" && this.section !== "COLUMNS")) return false;
    this.section = keyword;
    this.text = text.slice(word.length).trim();
    return true;
  }
}

/** The first line that does not keep to the fixed format's columns, or 0. */
function firstFreeLine(file: string): number {
  const lines = new Lines(file);
  const cards = new Cards();
  while (lines.next() && lines.section !== "ENDATA") {
    if (lines.isHeader || lines.section.startsWith("OBJ")) continue;
    if (!cards.split(lines.text, lines.section)) return lines.number;
  }
  return 0;
}

/**
 * The lines of an MPS file as fields, and the errors and warnings about them. The format is fixed
 * only if every line fits it.
 */
export class MpsSource extends Lines {
  private readonly freeLine: number;
  private readonly cards = new Cards();
  /** This line in fixed format, if it and all before it fit. */
  private card: string[] | undefined;
  private readonly warnings = new Map<string, { first: string; count: number }>();

  constructor(file: string) {
    super(file);
    this.freeLine = firstFreeLine(file);
  }

  override next(): boolean {
    while (super.next()) {
      const fits = !this.isHeader && (this.freeLine === 0 || this.number < this.freeLine);
      this.card = fits ? this.cards.split(this.text, this.section) : undefined;
      // A card may hold nothing but a comment or its sequence number.
      if (this.freeLine > 0 || this.card?.length !== 0) return true;
    }
    return false;
  }

  /** The fields of this line that are not blank. */
  fields(): string[] {
    return (this.freeLine === 0 && this.card) || splitFree(this.text);
  }

  /** A field as a number, which may be infinite. */
  value(field: string): number {
    // Number is several times faster, but also takes the likes of 0x1F.
    const value = field[0] === "0" && field[1] > "9" ? NaN : Number(field);
    if (!Number.isNaN(value)) return value;
    const spelled = parseNumber(field);
    if (!Number.isNaN(spelled)) return spelled;
    const advice = /\d,\d/.test(field) ? "; write a decimal point, and no commas" : "";
    throw this.error(`expected a number such as -1.5e3, but found ${quote(field)}${advice}`);
  }

  finite(field: string): number {
    const value = this.value(field);
    if (Number.isFinite(value)) return value;
    throw this.error(`the value ${quote(field)} must be finite`);
  }

  /** The error for a line with too many fields or too few. */
  misshapen(expected: string): InputError {
    const advice =
      this.freeLine > 0 && this.card
        ? `; this line needs the fixed format, which line ${this.freeLine} does not keep to`
        : "";
    return this.error(`expected ${expected}, but found ${quote(this.text.trim())}${advice}`);
  }

  error(message: string, line = this.number): InputError {
    return new InputError(atLine(Math.max(line, 1), message));
  }

  /** Keeps one warning of each kind, however often a file draws it. */
  warn(kind: string, message: string, line = this.number): void {
    const known = this.warnings.get(kind);
    if (known) known.count++;
    else this.warnings.set(kind, { first: atLine(line, message), count: 1 });
  }

  listWarnings(): string[] {
    return Array.from(this.warnings.values(), ({ first, count }) =>
      count > 1 ? `${first} The file has ${count} such cases.` : first,
    );
  }

  /** Lets an entry be given again only with the same value. */
  checkRepeat(what: string, earlier: number, value: number, line = this.number): void {
    if (earlier !== value) {
      throw this.error(`${what} is given twice, as ${earlier} and as ${value}`, line);
    }
    this.warn("repeat", `${what} is given twice, and counts once`, line);
  }
}

function atLine(line: number, message: string): string {
  return `Line ${line} of the MPS file: ${message}.`;
}
