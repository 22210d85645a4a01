import { isArrayLike, show } from "../../problem/validate-values.js";
import { Formula, isLeaf } from "./formula.js";
import { add, divide, FUNCTIONS, multiply, negate, type Operator, power } from "./operators.js";
import { type Token, tokenize } from "./tokens.js";

/** Only nesting within one template uses the call stack, and this keeps it far from full. */
const MAX_NESTING = 200;
const MOST_LISTED = 20;

/**
 * Fills in a formula's steps and comparisons, by recursive descent:
 *
 *     formula = sum { ("<=" | ">=" | "==") sum }
 *     sum     = product { ("+" | "-") product }
 *     product = factor { ("*" | "/") factor }
 *     factor  = ("+" | "-") factor | atom [ "^" factor ]
 *     atom    = number | value | "pi" | "(" sum ")" | name "(" argument { "," argument } ")"
 */
export class Parser {
  private cursor = 0;
  private depth = 0;

  /** `names` are those of a formula from a string, which has no values between ${ }. */
  constructor(
    private readonly formula: Formula,
    private readonly tokens: readonly Token[] = tokenize(formula),
    private readonly names?: readonly string[],
  ) {}

  parse(): Formula {
    const { comparisons } = this.formula;
    this.sum();
    while (this.next.kind !== "end") {
      const { text: relation, position } = this.next;
      if (relation === "<" || relation === ">" || relation === "!=") {
        this.fail(`A comparison is <=, >= or ==, not ${relation}`);
      }
      if (relation !== "<=" && relation !== ">=" && relation !== "==") this.expected("an operator");
      if (comparisons.length === 2) this.fail("A constraint has at most two comparisons");
      if (comparisons.some((first) => first.relation !== relation || relation === "==")) {
        this.fail("A range has <= twice or >= twice");
      }
      comparisons.push({ relation, position });
      this.cursor++;
      this.sum();
    }
    return this.formula;
  }

  private sum(): void {
    const first = this.next;
    let count = 1;
    this.product();
    for (let sign = this.next; this.accept("+") || this.accept("-"); sign = this.next, count++) {
      this.product();
      if (sign.text === "-") this.emit(negate, 1, sign);
    }
    if (count > 1) this.emit(add, count, first);
  }

  private product(): void {
    this.factor();
    for (let sign = this.next; this.accept("*") || this.accept("/"); sign = this.next) {
      this.factor();
      this.emit(sign.text === "*" ? multiply : divide, 2, sign);
    }
  }

  private factor(): void {
    if (++this.depth > MAX_NESTING) this.fail(`A formula nests at most ${MAX_NESTING} deep`);
    const sign = this.next;
    if (this.accept("+") || this.accept("-")) {
      this.factor();
      if (sign.text === "-") this.emit(negate, 1, sign);
    } else {
      this.atom();
      const caret = this.next;
      if (this.accept("^")) {
        this.factor();
        this.emit(power, 2, caret);
      }
    }
    this.depth--;
  }

  private atom(): void {
    const { kind, text, value, definition } = this.next;
    if (kind === "value" || kind === "number" || (text === "pi" && !definition)) {
      if (isArrayLike(value)) this.fail("An array must be a whole argument of a function like sum");
      this.operand(kind === "value" ? value : kind === "number" ? Number(text) : Math.PI);
      this.cursor++;
    } else if (kind === "name") {
      this.call();
    } else {
      if (!this.accept("("))
        this.expected(`a number, ${this.names ? "a name" : "a ${value}"}, a function or "("`);
      this.sum();
      if (!this.accept(")")) this.expected('an operator or ")"');
    }
  }

  private call(): void {
    const name = this.next;
    const { takes, apply } = name.definition ?? FUNCTIONS.get(name.text) ?? this.refuseName();
    this.cursor++;
    if (!this.accept("(")) this.expected(`"(" after ${name.text}`);
    const sizes: number[] = [];
    do {
      if (name.definition && sizes.length === 0 && this.next.text === ")") break;
      if (typeof takes === "number" && isArrayLike(this.next.value)) {
        this.fail(`${name.text} takes no array: map it over the elements`);
      }
      sizes.push(this.argument());
    } while (this.accept(","));
    if (!this.accept(")")) this.expected('an operator, "," or ")"');

    const count = sizes.reduce((a, b) => a + b, 0);
    if (typeof takes === "number" && count !== takes) {
      this.fail(`${name.text} takes ${takes} argument${takes > 1 ? "s" : ""}, not ${count}`, name);
    }
    if (takes === "nonempty list" && count === 0) this.fail(`${name.text} has no values`, name);
    if (takes === "two arrays" && (sizes.length !== 2 || sizes[0] !== sizes[1])) {
      const found = sizes.join(" and ");
      this.fail(`${name.text} takes two arrays of one length, but the lengths are ${found}`, name);
    }
    this.emit(apply, count, name);
  }

  /** Returns how many values the argument holds. */
  private argument(): number {
    const { value } = this.next;
    if (!isArrayLike(value) || ![",", ")", ""].includes(this.tokens[this.cursor + 1].text)) {
      this.sum();
      return 1;
    }
    for (let k = 0; k < value.length; k++) this.operand(value[k], k);
    this.cursor++;
    return value.length;
  }

  private operand(value: unknown, element?: number): void {
    const { formula } = this;
    if (isLeaf(value) || value instanceof Formula) {
      if (value instanceof Formula && value.comparisons.length > 0) {
        this.fail("A comparison cannot be part of another formula");
      }
      const variable = value instanceof Formula ? value.witness : value;
      const witness = (formula.witness ??= variable);
      if (variable && witness && variable.owner !== witness.owner) {
        this.fail(`${show(variable.name)} is from another model than ${show(witness.name)}`);
      }
    } else if (typeof value !== "number" || Number.isNaN(value)) {
      const subject = element === undefined ? "This value" : `Element ${element} of this array`;
      const hint =
        Number.isNaN(value) && !this.names ? " (arithmetic on variables goes outside ${ })" : "";
      this.fail(
        `${subject} is ${show(value)}, but must be a number, a variable or an expression${hint}`,
      );
    }
    formula.steps.push(value);
  }

  private get next(): Token {
    return this.tokens[this.cursor];
  }

  private accept(symbol: string): boolean {
    const found = this.next.text === symbol;
    if (found) this.cursor++;
    return found;
  }

  private emit(operator: Operator, count: number, { position }: Token): void {
    this.formula.steps.push({ operator, count, position });
  }

  private refuseName(): never {
    const name = show(this.next.text);
    if (this.tokens[this.cursor + 1].text !== "(") {
      const known = this.names
        ?.slice(0, MOST_LISTED)
        .map(show)
        .join(", ")
        .concat(this.names.length > MOST_LISTED ? ", …" : "");
      this.fail(
        `Unknown name ${name}: ${this.names ? `the names are ${known || "none"}` : "a variable goes inside ${ }"}`,
      );
    }
    this.fail(`Unknown function ${name}: the functions are ${[...FUNCTIONS.keys()].join(", ")}`);
  }

  private expected(what: string): never {
    const { kind, text } = this.next;
    const found = kind === "end" ? "the end" : kind === "value" ? "a value" : show(text);
    this.fail(`Expected ${what} but found ${found}`);
  }

  private fail(problem: string, { position }: Token = this.next): never {
    throw this.formula.error(problem, position);
  }
}
