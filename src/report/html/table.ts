// The report's tables, which stay short however large the problem is.
import { count, markup, type Markup } from "./markup.js";

/** A table shows its first lines, folds the next ones away, and only counts the rest. */
const OPEN_LINES = 15;
const MOST_LINES = 500;
const LONGEST_NAME = 120;

export function heading(title: string, lines: number): Markup {
  return markup`<h2>${title} <span class="tally">${lines > 0 ? count(lines) : "none"}</span></h2>`;
}

export function nameCell(name: string): Markup {
  const shown = name.length > LONGEST_NAME ? `${[...name].slice(0, LONGEST_NAME).join("")}…` : name;
  return markup`<td class="name"><bdi>${shown}</bdi>`;
}

export function table<Line>(
  head: Markup,
  lines: readonly Line[],
  cells: (line: Line) => Markup,
): Markup {
  const part = (start: number, end: number): Markup =>
    markup`<div class="card scroll"><table><thead><tr>${head}<tbody>
${lines.slice(start, end).map((line) => markup`<tr>${cells(line)}`)}</table></div>`;
  if (lines.length <= OPEN_LINES) return part(0, OPEN_LINES);
  const folded = Math.min(lines.length, MOST_LINES) - OPEN_LINES;
  const rest = lines.length - MOST_LINES;
  return markup`${part(0, OPEN_LINES)}
<details><summary>The next ${folded}${rest > 0 ? ` (${count(rest)} more are not listed)` : ""}</summary>
${part(OPEN_LINES, MOST_LINES)}</details>`;
}
