import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { lostLines, publicDeclarations, STORED } from "./declarations.js";

test("the public types are the stored ones", () => {
  const stored = readFileSync(STORED, "utf8");
  const current = publicDeclarations();
  expect(lostLines(stored, current), "BREAKING: see CONTRIBUTING.md").toEqual([]);
  expect(current, "To pin an addition, run npm run pin:types").toBe(stored);
});

test("a field that moves to another type is lost, and a new one is not", () => {
  const text = (a, b) => `interface A {\n${a}}\n\ninterface B {\n${b}}\n`;
  const stored = text("  x: 1;\n", "");
  expect(lostLines(stored, text("", "  x: 1;\n"))).toEqual(["interface A { x: 1;"]);
  expect(lostLines(stored, text("  w?: 2;\n  x: 1;\n", ""))).toEqual([]);
});
