// Reads one option. A value may be a word, and "=" is optional, so where the keyword ends is not
// marked: each place is tried, the longest keyword first.
import { InputError } from "../problem/input-error.js";
import { parseNumber } from "../problem/text.js";
import { show } from "../problem/validate-values.js";
import { listOf, type Value } from "./argument.js";
import { type Keyword, KEYWORDS, nearest, shortens, spelledBy } from "./keywords.js";

/** A keyword with its checked value. */
export interface Assignment {
  readonly keyword: Keyword;
  readonly value: Value;
}

/** One way to cut a line into the words of a keyword and the text of its value. */
interface Cut {
  readonly words: readonly string[];
  readonly text: string;
}

/** More words than any keyword has, even with spaces inside them. */
const MOST_WORDS = 8;

/** Reads a line that is trimmed and has no comment. */
export function parseOption(line: string): Assignment {
  const plain = parsePlain(line);
  if (plain) return plain;

  const cuts = cutsOf(line);
  for (const cut of cuts) {
    const keyword = single(line, keywordsFor(cut));
    if (keyword) return assign(keyword, cut.text);
  }
  // No keyword takes this value. If the keyword is clear all the same, blame the value.
  for (const { words, text } of cuts) {
    const keyword = spelledBy(words.join(""));
    if (keyword && !/^[a-z]\S*\s/i.test(text)) return assign(keyword, text);
  }
  throw unknown(line);
}

/** Whether a line is a valid option with its keyword in full, and so no mere title. */
export function isSpelledOut(line: string): boolean {
  return cutsOf(line).some(({ words, text }) => {
    const argument = spelledBy(words.join(""))?.argument;
    return argument?.kind === "none" ? text === "" : argument?.parse(text) !== undefined;
  });
}

/** The keyword that a phrase names, in full or shortened. */
export function findKeyword(phrase: string): Keyword {
  const exact = spelledBy(phrase);
  if (exact) return exact;
  const cut = cutsOf(phrase.trim()).at(0);
  const keyword = cut?.text === "" && single(phrase, keywordsFor(cut));
  if (!keyword) throw unknown(phrase);
  return keyword;
}

/** Gives a keyword the value that `text` stands for. */
export function assign(keyword: Keyword, text: string): Assignment {
  const { name, argument } = keyword;
  if (argument.kind === "none") {
    if (text === "") return { keyword, value: argument.value };
    throw new InputError(`"${name}" takes no value, but is followed by ${show(text)}.`);
  }
  const value = argument.parse(text);
  if (value !== undefined) return { keyword, value };
  const given = text === "" ? "has no value" : `is ${show(text)}`;
  throw new InputError(`"${name}" ${given}, but must be ${argument.allowed}.`);
}

/** The usual line, a keyword in full and a valid number, without the search. Every solve pays it. */
function parsePlain(line: string): Assignment | undefined {
  let start = line.length;
  while (start > 0 && !isSeparator(line[start - 1])) start--;
  let end = start;
  while (end > 0 && isSeparator(line[end - 1])) end--;
  const keyword = spelledBy(line.slice(0, end));
  if (keyword?.argument.kind !== "number") return undefined;
  const value = keyword.argument.parse(line.slice(start));
  return value === undefined ? undefined : { keyword, value };
}

function isSeparator(character: string | undefined): boolean {
  return character === " " || character === "=";
}

function cutsOf(line: string): Cut[] {
  const cuts: Cut[] = [];
  const gluedCuts: Cut[] = [];
  const words: string[] = [];
  for (const match of line.matchAll(/[\s=,_-]*([a-z]+)/giy)) {
    if (words.push(match[1].toLowerCase()) > MOST_WORDS) break;
    const rest = line.slice(match.index + match[0].length);
    const cut = { words: [...words], text: rest.replace(/^[\s=]+/, "") };
    if (rest === "" || cut.text !== rest) cuts.unshift(cut);
    else if (isNumber(rest)) gluedCuts.push(cut);
  }
  // "Iterations100" comes last, so that "Objective ROW1" names a row and is not "Objective row 1".
  return [...cuts, ...gluedCuts];
}

/** The keywords that fit a cut. An exact spelling wins over any shortening. */
function keywordsFor({ words, text }: Cut): Keyword[] {
  const isWord = text !== "" && !isNumber(text);
  const takesText = ({ argument }: Keyword): boolean =>
    text === "" || argument.kind === "text" || (argument.kind === "number" && !isWord);
  const exact = spelledBy(words.join(""));
  if (exact && takesText(exact)) return [exact];
  // Before a word nothing may be dropped, or "Print levle" would be a print file named levle.
  return KEYWORDS.filter((keyword) => takesText(keyword) && shortens(words, keyword, !isWord));
}

function isNumber(text: string): boolean {
  return !Number.isNaN(parseNumber(text));
}

function single(line: string, keywords: readonly Keyword[]): Keyword | undefined {
  if (keywords.length <= 1) return keywords[0];
  throw new InputError(`The option ${show(line)} is ambiguous: it fits ${names(keywords)}.`);
}

function unknown(line: string): InputError {
  const similar = nearest(line.split(/[=\d]/, 1).join().trim());
  const hint = similar.length > 0 ? ` Did you mean ${names(similar)}?` : "";
  return new InputError(`Cannot read the option ${show(line)}.${hint}`);
}

function names(keywords: readonly Keyword[]): string {
  return listOf(keywords.map(({ name }) => `"${name}"`));
}
