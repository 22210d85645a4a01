// Runs each js or ts block of the manual and of the API comments as a module of its own, against the source.
// A comment that ends a console.log line states what that line prints. A block that does so must
// state all that it prints.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { format } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import { scratchFolder } from "./support/scratch.js";

const CODE_BLOCK = /^ *```(js|ts|javascript|typescript)\b.*\n([^]*?)^ *```/gm;
const STATED_OUTPUT = /^\s*console\.log\(.*\); \/\/ (.*)$/gm;

function examplesIn(page) {
  const source = readFileSync(page, "utf8");
  const text = page.endsWith(".ts") ? source.replace(/^ *\* ?/gm, "") : source;
  return [...text.matchAll(CODE_BLOCK)].map(({ 1: language, 2: code, index }) => ({
    place: `${page}:${text.slice(0, index).split("\n").length}`,
    file: language.startsWith("t") ? "example.ts" : "example.js",
    code,
  }));
}

const guides = existsSync("docs") ? readdirSync("docs").filter((name) => name.endsWith(".md")) : [];
const sources = readdirSync("src", { recursive: true }).filter((name) => name.endsWith(".ts"));
const examples = [
  "README.md",
  ...guides.map((name) => `docs/${name}`),
  ...sources.map((name) => `src/${name}`),
].flatMap(examplesIn);

test("the manual has examples that state their output", () => {
  expect(examples.some(({ code }) => code.match(STATED_OUTPUT))).toBe(true);
});

test.each(examples)("the example at $place runs as stated", async ({ file, code }) => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());

  await import(join(scratchFolder({ [file]: code }), file));

  const stated = [...code.matchAll(STATED_OUTPUT)].map((match) => match[1]);
  const printed = log.mock.calls.map((values) => format(...values));
  if (stated.length > 0) expect(printed).toEqual(stated);
});

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(page) {
  const headings = readFileSync(page, "utf8").match(/(?<=^#+ ).*/gm);
  return headings.map((text) =>
    text
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, "")
      .replaceAll(" ", "-"),
  );
}

test("each link of the installed guides leads to a file of the package, and to a heading in it", () => {
  const { files } = JSON.parse(readFileSync("package.json", "utf8"));
  const packed = [...files, "README.md", "LICENSE"];
  const broken = ["README.md", "CONTRIBUTING.md", ...guides.map((name) => `docs/${name}`)].flatMap(
    (page) => {
      const prose = readFileSync(page, "utf8").replace(/```[^]*?```/g, "");
      const isSound = (link) => {
        const [path, anchor] = link.split("#");
        const target = path ? posix.join(posix.dirname(page), path) : page;
        if (!packed.includes(target.split("/")[0]) || !existsSync(target)) return false;
        return !anchor || anchorsOf(target).includes(anchor);
      };
      const links = prose.match(/(?<=\]\()(?!https?:)[^)]+/g) ?? [];
      return links.filter((link) => !isSound(link)).map((link) => `${page}: ${link}`);
    },
  );
  expect(broken).toEqual([]);
});
