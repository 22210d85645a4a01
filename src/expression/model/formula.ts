import { InputError } from "../../problem/input-error.js";
import { isArrayLike, show } from "../../problem/validate-values.js";
import type { Node } from "../graph.js";
import type { Operator } from "./operators.js";

/** What lies behind the public `Variable`. */
export class ModelVariable {
  readonly kind = "variable";

  constructor(
    readonly name: string,
    readonly index: number,
    /** Tells one model from another. */
    readonly owner: symbol,
  ) {}
}

/** A parameter or a column, which is a node of its model's graph from the outset. */
export class ModelData {
  readonly kind = "expression";

  constructor(
    readonly name: string,
    readonly node: Node,
    readonly owner: symbol,
  ) {}
}

export type Leaf = ModelVariable | ModelData;

export function isLeaf(value: unknown): value is Leaf {
  return value instanceof ModelVariable || value instanceof ModelData;
}

export type Operand = number | Leaf | Formula;

/** Replaces the top `count` values of a stack by one. */
export interface Application {
  readonly operator: Operator;
  readonly count: number;
  readonly position: number;
}

export interface Comparison {
  readonly relation: "<=" | ">=" | "==";
  readonly position: number;
}

/** What lies behind the public `Expression`: a parsed template, which belongs to no graph yet. */
export class Formula {
  readonly kind = "expression";
  /** In postfix order. Running them leaves one value for each side of the comparisons. */
  readonly steps: (Operand | Application)[] = [];
  readonly comparisons: Comparison[] = [];
  /** Any of its leaves, which all have one owner. */
  witness?: Leaf;

  constructor(
    readonly parts: readonly string[],
    readonly values: readonly unknown[],
  ) {}

  /** An error that points into the template. In `position`, each value counts as one character. */
  error(problem: string, position: number): InputError {
    let text = "";
    let caret = position;
    this.parts.forEach((part, k) => {
      text += part;
      if (k === this.values.length) return;
      const placeholder = `\${${label(this.values[k])}}`;
      if (caret > text.length) caret += placeholder.length - 1;
      text += placeholder;
    });
    return new InputError(`${problem}, at ${pointAt(text, caret)}`);
  }
}

function label(value: unknown): string {
  if (isLeaf(value)) return show(value.name).slice(1, -1);
  if (isArrayLike(value)) return "[…]";
  return typeof value === "object" && value !== null ? "…" : show(value);
}

/** How many characters of a long line a message shows on each side of a mistake. */
const CONTEXT = 60;

function pointAt(text: string, offset: number): string {
  const lines = text.slice(0, offset).split("\n");
  const before = lines[lines.length - 1];
  const [after] = text.slice(offset).split("\n", 1);
  const left = before.length > CONTEXT ? `…${before.slice(-CONTEXT)}` : before;
  const right = after.length > CONTEXT ? `${after.slice(0, CONTEXT)}…` : after;
  const line = text.includes("\n") ? `line ${lines.length}, ` : "";
  const excerpt = (left + right).replace(/\p{Cc}/gu, " ");
  return `${line}column ${before.length + 1}:\n  ${excerpt}\n  ${" ".repeat(left.length)}^`;
}
