// Makes docs/options.md from the keyword table. A test compares the two; to rewrite the page, run
//   npx vitest run test/options/docs.test.ts --update
import { format } from "prettier";
import { KEYWORDS, RESET } from "../src/options/keywords.js";
import { MAX_SPECS_LENGTH } from "../src/options/specs.js";
import { TABLE } from "../src/options/table.js";
import { HELP } from "./options-help.js";

const code = (text) => `\`${text}\``;
const IN_FULL = KEYWORDS.flatMap(({ spellings, words }) =>
  spellings.filter((spelling) => !words.some((w) => w.join(" ") === spelling.toLowerCase())),
);

/** The options that most people need, each as a phrase to copy. */
const COMMON = {
  "Summary file = 6": "Watch the run. 6 is standard output: see [the logs](output.md).",
  Maximize: "Seek the highest value, not the lowest.",
  "Time limit = 10": "Stop after so many seconds, with the point reached.",
  "Evaluation limit = 500": "Stop after so many calls of costly functions.",
  "Major iterations limit = 50":
    "Stop after so many [steps](concepts.md#major-and-minor-iterations).",
  "Major optimality tolerance = 1e-8":
    "Get more digits of the optimum, or with a larger value end sooner.",
  "Major feasibility tolerance = 1e-9": "Meet the nonlinear constraints more closely.",
  "Function precision = 1e-6": "Say that your functions are noisy: here, good to six digits.",
  "Verify level = 3":
    "[Check each derivative](derivatives.md#checking-derivatives) that you wrote.",
  "Method = Interior": "Try [another method](methods.md), or a [global search](global.md).",
};

const INTRODUCTION = `<!-- Made by scripts/options-doc.js from src/options/table.ts. -->

# Options

Most problems need no option, and most people need only these ten.

| For example | Use it to |
| --- | --- |
${Object.entries(COMMON)
  .map(([phrase, use]) => `| ${code(phrase)} | ${use} |`)
  .join("\n")}

[All keywords](#all-keywords) has the ranges and the defaults.

## Setting options

Pass them as \`options\` in the [settings](problem.md#settings): a plain object, a phrase, an array of
phrases, the text of a SPECS file, or an \`Options\`. The keywords are those of E04VHF, SNOPT and MINOS.

\`\`\`js
import { minimize } from "sparse-sqp";

const result = minimize(
  { objective: ([x]) => (x - 2) ** 2, x0: [0] },
  { options: { "Time limit": 5, "Hessian limited memory": true } },
);
console.log(result.status); // optimal
\`\`\`

In an object, \`true\` sets a keyword that takes no value, and \`false\` or \`undefined\` leaves a keyword
out. Keys match as keywords do in phrases, and apply in order. A value is only a value, so a file
name may hold \`*\`. The type \`OptionObject\` lists the keywords as this page spells them, so that an
editor completes them and a misspelt key does not compile.

A SPECS file, the options file of those solvers, holds a phrase on each line:

\`\`\`text
Begin  a title, which is ignored
  Major iterations limit = 50
  Major opt tol            1.0D-8  * a shortened keyword
  Hessian limited memory
End
\`\`\`

| Method of \`Options\` | What it does |
| --- | --- |
| \`set(phrase)\`, \`set(keyword, value)\` | Sets one option. |
| \`read(specs)\` | Reads a SPECS file from a string or bytes. |
| \`get(keyword)\` | Returns the value, or \`undefined\` where the solver chooses it. For a keyword with no value, returns whether it is in force. \`Derivative level\` reads back as \`Derivative option\`. |

## Syntax

- Case, spacing and \`=\` do not matter. A file name is kept as typed, and may be in quotes.
- A number may have Fortran's \`D\` exponent. \`*\` starts a comment.
- An exact spelling wins. Otherwise words may be shortened, and last words dropped, where only one keyword fits. ${IN_FULL.map(code).join(", ")} match only in full.
- The last setting of an option counts. \`Defaults\` undoes all settings before it.
- An unknown or ambiguous phrase, or a value out of range, is an \`InputError\`. A call that throws changes nothing.

## SPECS files

- Only the first \`Begin\` … \`End\` block is read. A text with no \`Begin\` is read whole.
- A title may stand before \`Begin\`. An option there is an error, and so is a missing \`End\`.
- A line that cannot be read whole is read again without what stands past column 72, as in MINOS.
- Bytes may be UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Others are taken as Windows-1252.
- The limit on a file's size is ${MAX_SPECS_LENGTH / 2 ** 20} MiB.
`;

const spellingsOf = ({ spellings }) => spellings.map(code).join(", ");

function formatValue(value) {
  if (typeof value !== "number") return String(value);
  if (value === Infinity) return "no limit";
  if (Number.isInteger(value) && value < 1e9) return String(value);
  const rounded = Number(value.toPrecision(3));
  return rounded >= 0.01 && rounded < 1e9 ? String(rounded) : rounded.toExponential();
}

function describeKeyword(keyword, isFlagOnly) {
  const { argument } = keyword;
  if (argument.kind !== "none") return `${spellingsOf(keyword)}: ${argument.allowed}`;
  if (isFlagOnly) return spellingsOf(keyword);
  return `${spellingsOf(keyword)}: the same as ${argument.value ?? "the default"}`;
}

function row([field, { initial, rule }]) {
  const keywords = KEYWORDS.filter((keyword) => keyword.field === field);
  const isFlagOnly = keywords.every(({ argument }) => argument.kind === "none");
  const inForce = isFlagOnly && keywords.find(({ argument }) => argument.value === initial);
  // The table holds SQP, but a method that is not set is chosen.
  const chosen = field === "method" ? "Automatic" : rule;
  const byDefault = chosen ?? (inForce ? code(inForce.name) : formatValue(initial));
  const forms = keywords.map((keyword) => describeKeyword(keyword, isFlagOnly));
  return `| ${forms.join("<br>")} | ${byDefault} | ${HELP[field]} |`;
}

function section(readers) {
  const rows = Object.entries(TABLE).filter(([, entry]) => entry.readers === readers);
  return `### ${readers.includes("MPS") ? "MPS files read by the command" : readers.join(", ")}

| Keywords and values | Default | Meaning |
| --- | --- | --- |
${rows.map(row).join("\n")}
`;
}

/** The page, as Prettier would leave it. */
export function optionsPage() {
  const groups = new Set(Object.values(TABLE).map(({ readers }) => readers));
  const ignored = KEYWORDS.filter((keyword) => keyword.readers.length === 0 && keyword !== RESET);
  const page = `${INTRODUCTION}
## All keywords

Each heading names the runs that read its options: in any other run, an option adds a warning to the
result. A problem with no \`evaluate\` is an LP or a QP, unless \`Method\` is RBF or DIRECT. A fit
[reads some of SQP's](fitting.md#options). [How the solver works](concepts.md) explains the terms.

${[...groups].map(section).join("\n")}

## Keywords with no effect

These are read and their values checked, so that existing SPECS files work. Each adds one warning
to the result.

${ignored.map(spellingsOf).sort().join(", ")}.
`;
  return format(page, { parser: "markdown" });
}
