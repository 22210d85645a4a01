import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { InputError, Options, readMps, readNl, solve, writeMps } from "../../src/index.js";
import { planted } from "../support/planted.js";
import { hs74 } from "../support/problems.js";
import { draws, forSeeds } from "../support/random.js";

const SPECS = `Begin  a trial
  Major iterations limit  50
  Major optimality tolerance = 1.0D-7  * a comment
  Minor feasibility tolerance 1e-7
  Hessian limited memory
  Hessian updates 5
  Scale option 2
  Crash tolerance 0.2
  Factorization frequency 20
  Partial price 2
  Elastic weight 100
  LU rook pivoting
  Verify level 3
End
`;

const WORDS = ["", "0", "-1", "1", "7", "0.5", "1e308", "-1e999", "1e-320", "4294967296", "NaN"];
const ODD_WORDS = ["__proto__", "constructor", "\0", "é", "'MARKER'", "*"];

/** One slip of the kind that an editor, a script or a broken transfer makes. */
function mutate(text, draw) {
  const at = draw.integer(0, text.length);
  const edit = (separator, change) => {
    const parts = text.split(separator);
    const k = draw.integer(0, parts.length - 1);
    return parts.toSpliced(k, 1, ...change(parts[k], draw.pick(parts))).join("");
  };
  const [lines, words] = [/(?<=\n)/, /(?<=\s)(?=\S)/];
  const numbers = [...text.matchAll(/\d[\d.]*/g)];
  const number = draw.pick(numbers) ?? { 0: "", index: 0 };
  return draw.pick([
    () => text.slice(0, at),
    () => text.slice(0, at) + String.fromCharCode(draw.integer(0, 255)) + text.slice(at + 1),
    () => edit(lines, () => []),
    () => edit(lines, (line, other) => [line, other]),
    () => edit(words, (_, other) => [other]),
    () => edit(words, (word) => [word.replace(/\S+/, draw.pick([...WORDS, ...ODD_WORDS]))]),
    () =>
      text.slice(0, number.index) + draw.pick(WORDS) + text.slice(number.index + number[0].length),
  ])();
}

const solveMps = (text) => solve(readMps(text));
const quadratic = writeMps(planted(draws(3), { size: 8, rank: 0.5 }).problem);

test.each([
  ["an MPS file", readFileSync("examples/workshop.mps", "utf8"), solveMps],
  ["an MPS file with a quadratic part", quadratic, solveMps],
  ["an .nl file", readFileSync("examples/disc.nl", "utf8"), (text) => solve(readNl(text))],
  [
    "a SPECS file",
    SPECS,
    (text) => solve(hs74(), { options: new Options().read(text), files: false }),
  ],
])("mutated copies of %s end in a result or an InputError", (_, original, run) => {
  expect(run(original).status).toBe("optimal");
  const ends = { results: 0, refusals: 0 };
  forSeeds(500, (draw) => {
    let text = mutate(original, draw);
    while (draw.chance(0.3)) text = mutate(text, draw);
    try {
      expect(run(text).message).not.toBe("");
      ends.results++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      ends.refusals++;
    }
  });
  expect(Math.min(ends.results, ends.refusals)).toBeGreaterThan(25);
});
