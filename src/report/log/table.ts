/** One column of a log's table. */
export interface Column<Line> {
  readonly heading: string;
  readonly width: number;
  readonly cell: (line: Line) => string;
}

/** About a screenful, so that a heading is always in sight. */
const LINES_PER_HEADING = 20;

/** A table's line, under a heading where one is due. `above` counts the lines before it. */
export function formatLine<Line>(
  columns: readonly Column<Line>[],
  line: Line,
  above: number,
): string {
  const format = (text: (column: Column<Line>) => string): string =>
    `${columns
      .map((column) => text(column).padStart(column.width))
      .join(" ")
      .trimEnd()}\n`;
  const cells = format((column) => column.cell(line));
  return above % LINES_PER_HEADING === 0
    ? `\n${format((column) => column.heading)}${cells}`
    : cells;
}

/** One file. It knows which table it is in, so that a table that was cut off gets a new heading. */
export class Log {
  private table: unknown = undefined;
  private lines = 0;

  constructor(private readonly output: (text: string) => void) {}

  write(text: string): void {
    if (!text) return;
    this.table = undefined;
    this.output(text);
  }

  writeLine<Line>(columns: readonly Column<Line>[], line: Line): void {
    if (columns !== this.table) this.lines = 0;
    this.table = columns;
    this.output(formatLine(columns, line, this.lines++));
  }
}
