import type { Formula } from "./formula.js";
import type { NamedFunction } from "./operators.js";

export interface Token {
  readonly kind: "number" | "name" | "symbol" | "value" | "end";
  readonly text: string;
  readonly position: number;
  /** What was interpolated, if the kind is "value". */
  readonly value?: unknown;
  /** The table or external function that a name stands for. */
  readonly definition?: NamedFunction;
}

const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ["**", "^"],
  ["=", "=="],
  ["===", "=="],
  ["≤", "<="],
  ["≥", ">="],
  ["−", "-"],
]);

/** Splits a template into tokens. Any stray character is a symbol, for the parser to refuse. */
export function tokenize({ parts, values }: Formula): Token[] {
  // A number, a name, or a symbol.
  const pattern =
    /((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|([\p{L}_][\p{L}\d_]*)|\*\*|[<>!]=|={1,3}|\S/gu;
  const tokens: Token[] = [];
  let start = 0;
  parts.forEach((part, k) => {
    // The search ends by failing, which rewinds the pattern for the next part.
    for (let match = pattern.exec(part); match; match = pattern.exec(part)) {
      const kind = match[1] ? "number" : match[2] ? "name" : "symbol";
      const text = SYNONYMS.get(match[0]) ?? match[0];
      tokens.push({ kind, text, position: start + match.index, value: undefined });
    }
    start += part.length;
    const kind = k < values.length ? "value" : "end";
    tokens.push({ kind, text: "", position: start++, value: values[k] });
  });
  return tokens;
}
