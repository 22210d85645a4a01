// The report's tables, which stay short however large the problem is.
import { count, markup, type Markup } from "./markup.js";

/** A table shows its first lines, folds the next ones away, and only counts the rest. */
export const OPEN_LINES = 15;
export const MOST_LINES = 500;
const LONGEST_NAME = 120;

export function heading(title: string, lines: number): Markup {
  return markup`<h2>${title} <span class="tally">${lines > 0 ? count(lines) : "none"}</span></h2>`;
}

export function shortName(name: string): string {
  return name.length > LONGEST_NAME ? `${[...name].slice(0, LONGEST_NAME).join("")}…` : name;
}

export function nameCell(name: string): Markup {
  return markup`<td class="name"><bdi>${shortName(name)}</bdi>`;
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
