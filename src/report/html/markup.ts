// Markup that escapes whatever is put into it, and counts as the report shows them.
import { printable } from "../text.js";

/** Text that is already HTML. */
export interface Markup {
  readonly source: string;
}

type Content = string | number | Markup | readonly Content[];

/** A template tag: strings are escaped, markup is kept, and arrays are joined. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return { source: parts.reduce((text, part, k) => text + render(contents[k - 1]) + part) };
}

function render(content: Content): string {
  if (typeof content === "object") {
    return "source" in content ? content.source : content.map(render).join("");
  }
  return printable(String(content)).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** A count with its thousands set off, the same in every locale. */
export function count(value: number): string {
  return value.toLocaleString("en-US");
}

/** A count and its noun. */
export function counted(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
}
