import { expect, test } from "vitest";
import { HELP } from "../../scripts/options-help.js";
import { TABLE } from "../../src/options/table.js";
import { optionsPage } from "../../scripts/options-doc.js";
import { optionsType } from "../../scripts/options-type.js";
import { resolveOptions } from "../../src/options/resolve.js";

test("docs/options.md agrees with the keyword table (--update rewrites it)", async () => {
  await expect(await optionsPage()).toMatchFileSnapshot("../../docs/options.md");
});

test("OptionObject agrees with the keyword table (--update rewrites it)", async () => {
  await expect(await optionsType()).toMatchFileSnapshot("../../src/options/option-object.ts");
});

test("every option has its help, and no other has", () => {
  expect(Object.keys(HELP)).toEqual(Object.keys(TABLE));
});

test("the page's example reads", async () => {
  const [, specs] = /```text\n(.*?)```/s.exec(await optionsPage());
  expect(resolveOptions(specs).values).toMatchObject({
    majorIterationsLimit: 50,
    majorOptimalityTolerance: 1e-8,
    hessian: "limited",
  });
});

test("the page opens with ten phrases that each set another option", async () => {
  const [opening] = (await optionsPage()).split("\n## ");
  const defaults = resolveOptions([]).values;
  const changed = [...opening.matchAll(/^\| `(.*?)`/gm)].map(([, phrase]) => {
    const { values } = resolveOptions(phrase);
    return Object.keys(values).filter((field) => values[field] !== defaults[field]);
  });
  expect(changed).not.toContainEqual([]);
  expect(new Set(changed.map(String)).size).toBe(10);
});
