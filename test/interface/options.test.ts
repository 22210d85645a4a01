import { describe, expect, test } from "vitest";
import { InputError, Options } from "../../src/index.js";
import { KEYWORDS } from "../../src/options/keywords.js";
import { EQUIVALENTS, FIRST_KEYWORDS, LATER_KEYWORDS } from "./keywords.js";
import { isCode, shortenings } from "./shortenings.js";

const listed = (table) =>
  Object.entries(table).map(([names, values]) => {
    const spellings = names.split(" | ");
    return { name: spellings[0], spellings, values };
  });
const first = listed(FIRST_KEYWORDS);
const all = [...first, ...listed(LATER_KEYWORDS)];
const phrasesOf = ({ name, values }) => (values.length ? values.map((v) => `${name} ${v}`) : name);
const phrases = all.flatMap(phrasesOf);

/**
 * A test of whether a phrase acts as the keyword does, with this value. It begins from options in
 * which the keyword makes a difference, so that no other keyword can pass for it.
 */
function actsAs({ name }, value = "") {
  // Defaults has no value of its own to read.
  const witness = name === "Defaults" ? "Maximize" : name;
  const read = (before, phrase) => new Options().set(before).set(phrase).get(witness);
  const full = `${name} ${value}`;
  const before = ["", ...phrases].find((phrase) => read(phrase, "") !== read(phrase, full));
  expect(before, `"${full}" changes nothing`).toBeDefined();
  const expected = read(before, full);
  return (phrase) => unlessRefused(() => read(before, `${phrase} ${value}`) === expected);
}

function unlessRefused(check) {
  try {
    return check();
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

test.each(all)("$name keeps its spellings and values", (keyword) => {
  const { name, spellings, values } = keyword;
  for (const value of values.length > 0 ? values : [undefined]) {
    expect(spellings.filter(actsAs(keyword, value))).toEqual(spellings);
    if (EQUIVALENTS.some(([phrase]) => phrase === `${name} ${value}`)) continue;
    for (const spelling of spellings) {
      expect(new Options().set(spelling, value).get(name)).toBe(value ?? name !== "Defaults");
    }
  }
});

test.each(EQUIVALENTS)("%s is %s = %s", (phrase, name, value) => {
  for (const before of [1, 0]) {
    expect(new Options().set(name, before).set(phrase).get(name)).toBe(value);
  }
});

test("every spelling that the parser knows is in keywords.ts", () => {
  const pinned = new Set(all.flatMap(({ spellings }) => spellings));
  const known = KEYWORDS.flatMap(({ spellings }) => spellings);
  expect(known.filter((spelling) => !pinned.has(spelling))).toEqual([]);
});

test("codes and later keywords match only in full", () => {
  const original = new Set(first.flatMap(({ spellings }) => spellings));
  for (const keyword of all) {
    const whole = keyword.spellings.filter((one) => isCode(one) || !original.has(one));
    const short = whole.map((spelling) => spelling.slice(0, -1));
    expect(short.filter(actsAs(keyword, keyword.values.at(-1)))).toEqual([]);
  }
});

describe("every shortening of the first release keeps its meaning", () => {
  const isWord = (value) => Number.isNaN(Number(value));
  const withValue = first.filter(({ values }) => values.length > 0);

  function expectKept(pairs, checkOf) {
    const checks = new Map(first.map((keyword) => [keyword, checkOf(keyword)]));
    const checked = pairs.filter(([, keyword]) => checks.get(keyword));
    const broken = checked.find(([phrase, keyword]) => !checks.get(keyword)(phrase));
    expect(broken && `"${broken[0]}" no longer means "${broken[1].name}"`).toBeUndefined();
    return checked.length;
  }

  // The counts show that FIRST_KEYWORDS has neither lost nor gained a spelling.
  test("on its own", () => {
    const count = expectKept(shortenings(first, true), (keyword) => {
      if (keyword.values.length === 0) return actsAs(keyword);
      const { name, values } = keyword;
      const unset = new Options().get(name);
      const options = values
        .map((v) => new Options().set(name, v))
        .find((o) => o.get(name) !== unset);
      return (phrase) => unlessRefused(() => options.get(phrase) === options.get(name));
    });
    expect(count).toBe(37_014);
  });

  test("before a number", () => {
    const count = expectKept(shortenings(withValue, true), (keyword) => {
      const number = keyword.values.findLast((value) => !isWord(value));
      return number !== undefined && actsAs(keyword, number);
    });
    expect(count).toBe(33_124);
  });

  test("before a word, where no word may be dropped", () => {
    const withWord = withValue.filter(({ values }) => values.some(isWord));
    const count = expectKept(
      shortenings(withWord, false),
      (keyword) => withWord.includes(keyword) && actsAs(keyword, keyword.values.findLast(isWord)),
    );
    expect(count).toBe(541);
  });
});
