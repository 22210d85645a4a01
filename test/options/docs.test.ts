import { expect, test } from "vitest";
import { optionsPage } from "../../scripts/options-doc.js";
import { resolveOptions } from "../../src/options/resolve.js";

test("docs/options.md agrees with the keyword table (--update rewrites it)", async () => {
  await expect(await optionsPage()).toMatchFileSnapshot("../../docs/options.md");
});

test("the page's example reads", async () => {
  const [, specs] = /```text\n(.*?)```/s.exec(await optionsPage());
  expect(resolveOptions(specs).values).toMatchObject({
    majorIterationsLimit: 50,
    majorOptimalityTolerance: 1e-8,
    hessianMemory: "limited",
  });
});
