/** One column of an iteration log. */
export interface Column<Iteration> {
  readonly heading: string;
  readonly width: number;
  readonly cell: (iteration: Iteration) => string;
}

/** About a screenful, so that a heading is always in sight. */
const LINES_PER_HEADING = 20;

/** A log's line number `line`, counted from 0, under a heading where one is due. */
export function formatLogLine<Iteration>(
  columns: readonly Column<Iteration>[],
  iteration: Iteration,
  line: number,
): string {
  const format = (text: (column: Column<Iteration>) => string): string =>
    columns.map((column) => text(column).padStart(column.width)).join(" ");
  const cells = format((column) => column.cell(iteration));
  if (line % LINES_PER_HEADING !== 0) return cells;
  return `\n${format((column) => column.heading)}\n${cells}`;
}
