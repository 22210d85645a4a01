// Makes src/options/option-object.ts from the keyword table. A test compares the two; to rewrite it, run
//   npx vitest run test/options/docs.test.ts --update
import { format, resolveConfig } from "prettier";
import { file, setName } from "../src/options/argument.js";
import { KEYWORDS, RESET } from "../src/options/keywords.js";
import { HELP } from "./options-help.js";

function valueType(argument) {
  if (argument.kind === "none") return "boolean";
  if (argument.kind === "number") return "number";
  if (argument === file) return "string | number";
  if (argument === setName) return "string";
  const choices = argument.allowed.split(/, | or /);
  if (choices.some((choice) => argument.parse(choice) !== choice)) {
    throw new Error(`No type is known for a value that is ${argument.allowed}.`);
  }
  return choices.map((choice) => JSON.stringify(choice)).join(" | ");
}

function help(keyword) {
  if (keyword === RESET) return "Undoes the keys before it.";
  if (keyword.readers.length === 0) return "Has no effect, and adds a warning.";
  // A link to another page leads nowhere from an editor.
  const meaning = HELP[keyword.field].replace(/\[(.*?)\]\(.*?\)/g, "the $1 guide");
  const { kind, allowed } = keyword.argument;
  return kind === "number" ? `${meaning} It must be ${allowed}.` : meaning;
}

function members(keyword) {
  const type = valueType(keyword.argument);
  return keyword.spellings.map(
    (spelling) => `/** ${help(keyword)} */\n${JSON.stringify(spelling)}?: ${type} | undefined;`,
  );
}

/** The source file, as Prettier would leave it. */
export async function optionsType() {
  const source = `// Made by scripts/options-type.js from table.ts.

/**
 * Options by keyword, such as \`{ "Time limit": 5, Maximize: true }\`. \`true\` sets a keyword that
 * takes no value, and \`false\` or \`undefined\` leaves it out.
 */
export interface OptionObject {
${KEYWORDS.flatMap(members).join("\n")}
}
`;
  return format(source, { ...(await resolveConfig(import.meta.filename)), parser: "typescript" });
}
