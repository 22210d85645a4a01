import { quote } from "../../problem/text.js";
import { Entries } from "./entries.js";
import { MARKER } from "./fields.js";
import type { MpsSource } from "./source.js";

/** The most keys that a Map holds in V8. */
const MAX_NAMES = 2 ** 24;

/** The ROWS and COLUMNS sections: the names, the rows' types and the matrix. */
export class MpsMatrix {
  readonly rows = new Map<string, number>();
  readonly columns = new Map<string, number>();
  readonly rowTypes: string[] = [];
  readonly entries = new Entries();
  /** The columns that the file declares to be integer. */
  readonly integers = new Set<number>();
  /** For each row, its latest entry: a repeat is one that lies in the current column. */
  private readonly latest: number[] = [];
  private columnName = "";
  private columnStart = 0;
  private amongIntegers = false;

  constructor(private readonly source: MpsSource) {}

  readRow(fields: string[]): void {
    const { source } = this;
    if (fields.length !== 2) throw source.misshapen("a row's type and name");
    const [key, name] = fields;
    if (!/^[NELG]$/i.test(key)) {
      throw source.error(`a row's type is N, E, L or G, not ${quote(key)}`);
    }
    if (this.rows.has(name)) throw source.error(`there is already a row ${quote(name)}`);
    this.declare(this.rows, name);
    this.rowTypes.push(key.toUpperCase());
    this.latest.push(-1);
  }

  readColumn(fields: string[]): void {
    const { source } = this;
    // A marker may do without a name of its own.
    if (fields.length === 2 && MARKER.test(fields[0])) return this.readMarker(fields[1]);
    if (fields.length === 3 && MARKER.test(fields[1])) return this.readMarker(fields[2]);
    // That of a special ordered set has the set's type in front.
    if (fields.length === 4 && MARKER.test(fields[2])) return this.readMarker(fields[3]);
    // A lone word declares a column with no entries, but in column 1 it is a mistyped header.
    if (fields[0] === source.text.trimEnd()) throw source.misshapen("a known section");
    if (fields.length % 2 === 0 || fields.length > 5) {
      throw source.misshapen("a column's name, then one or two pairs of a row and a value");
    }
    if (fields[0] !== this.columnName) this.startColumn(fields[0]);
    for (let k = 1; k < fields.length; k += 2) {
      this.addEntry(fields[k], source.finite(fields[k + 1]));
    }
  }

  /** A row's index. An entry on a row that does not exist is skipped, as in MINOS. */
  findRow(name: string): number | undefined {
    const row = this.rows.get(name);
    if (row === undefined) {
      this.source.warn("unknown row", `there is no row ${quote(name)}, so its entry is skipped`);
    }
    return row;
  }

  column(name: string): number {
    const column = this.columns.get(name);
    if (column !== undefined) return column;
    throw this.source.error(`there is no column ${quote(name)} in the COLUMNS section`);
  }

  private readMarker(word: string): void {
    if (/^.SOS(ORG|END).$/i.test(word)) {
      throw this.source.error("special ordered sets (SOS) are not supported");
    }
    const kind = /^.INT(ORG|END).$/i.exec(word)?.[1];
    if (!kind) throw this.source.error(`a marker is 'INTORG' or 'INTEND', not ${quote(word)}`);
    this.amongIntegers = kind.toUpperCase() === "ORG";
  }

  private startColumn(name: string): void {
    if (this.columns.has(name)) {
      throw this.source.error(`column ${quote(name)} came earlier; keep its entries together`);
    }
    if (this.amongIntegers) this.integers.add(this.columns.size);
    this.declare(this.columns, name);
    this.columnName = name;
    this.columnStart = this.entries.count;
  }

  private addEntry(rowName: string, value: number): void {
    const { entries, latest } = this;
    const row = this.findRow(rowName);
    if (row === undefined) return;
    if (latest[row] >= this.columnStart) {
      const what = `the entry of column ${quote(this.columnName)} in row ${quote(rowName)}`;
      return this.source.checkRepeat(what, entries.values[latest[row]], value);
    }
    latest[row] = entries.count;
    entries.add(row, this.columns.size - 1, value);
  }

  private declare(names: Map<string, number>, name: string): void {
    if (names.size === MAX_NAMES) {
      throw this.source.error(`the limit is ${MAX_NAMES} rows, and as many columns`);
    }
    names.set(name, names.size);
  }
}
