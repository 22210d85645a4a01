// How names and numbers are written, in MPS files and in the basis files that share their cards.
import { MARKER, NAME_WIDTH, NUMBER_WIDTH } from "./fields.js";

/** One character that a name can hold anywhere. */
const PLAIN = String.raw`[^\s\p{Cc}\p{Cs}]`;
const WITHOUT_SPACES = new RegExp(`^${PLAIN}+$`, "u");
const WITH_SPACES = new RegExp(`^${PLAIN}((${PLAIN}| ){0,6}${PLAIN})?$`, "u");

function isWritable(name: string, spaces: boolean): boolean {
  const looksLikeComment = name === "$" || /^\*( |$)/.test(name);
  if (looksLikeComment || MARKER.test(name)) return false;
  return WITHOUT_SPACES.test(name) || (spaces && WITH_SPACES.test(name));
}

/**
 * Distinct names that read back as they are written. Those that can be kept are; the others get
 * underscores and, where that is not enough, a number. `spaces` allows for the fixed format.
 */
export function writableNames(
  given: readonly string[] | undefined,
  count: number,
  prefix: string,
  spaces: boolean,
): string[] {
  const taken = new Set<string>();
  const take = (name: string): boolean => {
    if (taken.has(name) || !isWritable(name, spaces)) return false;
    taken.add(name);
    return true;
  };
  const names = Array.from({ length: count }, (_, k) => given?.[k] || `${prefix}${k}`);
  const kept = names.map((name, k) => !!given?.[k] && take(name));
  return names.map((name, k) => {
    if (kept[k]) return name;
    const stem = name.replace(/[\s\p{Cc}\p{Cs}]/gu, "_");
    let candidate = stem;
    for (let suffix = k; !take(candidate); suffix += count) candidate = `${stem}_${suffix}`;
    return candidate;
  });
}

/** A spelling that reads back exactly, and that fits the fixed format if the digits allow. */
export function spellNumber(value: number): string {
  if (!Number.isFinite(value)) return value < 0 ? "-1e30" : "1e30";
  const plain = String(value);
  if (plain.length <= NUMBER_WIDTH) return plain;
  const shorter = [plain.replace(/^(-?)0\./, "$1."), value.toExponential().replace("+", "")];
  return shorter.find((text) => text.length <= NUMBER_WIDTH) ?? plain;
}

/** A problem's name as part of one line. */
export function spellTitle(name = ""): string {
  return name.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}]/gu, "_");
}

/** A line in the fixed format's columns. A field that is too long pushes the others along. */
export function spellCard(key: string, first: string, second: string, number: string): string {
  const names = `${first.padEnd(NAME_WIDTH)}  ${second.padEnd(NAME_WIDTH)}`;
  return ` ${key.padEnd(2)} ${names}  ${number}`.trimEnd();
}
