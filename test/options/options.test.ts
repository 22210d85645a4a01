import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { squash } from "../../src/options/argument.js";
import { KEYWORDS, shortens } from "../../src/options/keywords.js";
import { Options } from "../../src/options/options.js";
import { parseOption } from "../../src/options/phrase.js";
import { resolveOptions } from "../../src/options/resolve.js";
import { InputError } from "../../src/problem/input-error.js";

const defaults = resolveOptions(undefined).values;

describe("phrases", () => {
  test.each([
    ["Verify level = -1", { verifyLevel: -1 }],
    ["verifylevel-1", { verifyLevel: -1 }],
    ["Verify", { verifyLevel: 3 }],
    ["Verify 2", { verifyLevel: 2 }],
    ["MAJOR\tITERATION  LIMIT=7 * few", { majorIterationsLimit: 7 }],
    ["major_iterations_limit=1e3", { majorIterationsLimit: 1000 }],
    ["Iterations 000100", { iterationsLimit: 100 }],
    ["Superbasics 40", { superbasicsLimit: 40, method: "SQP" }],
    ["Elastic weight 1.5D+3", { elasticWeight: 1500 }],
    ["Line search tolerance .1", { linesearchTolerance: 0.1 }],
    ["Non-derivative linesearch", { derivativeLinesearch: false }],
    ["Hessian = limited", { hessian: "limited" }],
    ["Feasible point", { sense: "feasible" }],
    ["Feasibility tolerance 1e-9", { minorFeasibilityTolerance: 1e-9 }],
    ["Max", { sense: "maximize" }],
    ["Scale, all variables", { scaleOption: 2 }],
    ["Derivative level 3", { derivativeOption: 1 }],
    ["Derivative level 2", { derivativeOption: 0 }],
    ["Check frequency 0", { checkFrequency: 99999999 }],
    ["Print frequency -3", { printFrequency: 99999999 }],
    ["Infinite bound size -1", { infiniteBound: 1e20 }],
    ["LU rook", { luPivoting: "rook" }],
    ["Cold start", { coldStart: true }],
    ["method sqp", { method: "SQP" }],
  ])("%s", (phrase, changed) => {
    expect(resolveOptions([phrase])).toEqual({ values: { ...defaults, ...changed }, warnings: [] });
  });

  test.each([
    ["Print file = My Runs/A=1.Out", "Print file", "My Runs/A=1.Out"],
    ["Print file 6", "Print file", 6],
    ["Old basis 11", "Old basis file", 11],
    ['Punch file "12"', "Punch file", "12"],
    ["Solution No", "Solution no", false],
    ["Solution file No", "Solution file", "No"],
    ["Objective ROW1", "Objective", "ROW1"],
    ["Objective row 1", "Objective row", 1],
    ["RBF kernel = Thin  plate", "RBF kernel", "thin plate"],
  ])("%s", (phrase, name, value) => {
    expect(parseOption(phrase)).toMatchObject({ keyword: { name }, value });
  });

  test.each([
    ["Max iterations 50", /Did you mean .*"Major iterations limit"/],
    ["Major iterations limt 50", /Did you mean "Major iterations limit"/],
    ["Print levle", /Did you mean .*"Major print level"/],
    ["Major 50", /ambiguous.*"Major step limit"/],
    ["Maximize 50", /takes no value/],
    ["Crash option", /has no value, but must be 0, 1, 2 or 3/],
    ["Crash option 4", /"Crash option" is "4", but must be 0, 1, 2 or 3/],
    ["Iterations 2.5", /must be an integer/],
    ["Time limit soon", /"Time limit" is "soon"/],
    ["Crash tolerance 0,5", /"Crash tolerance" is "0,5"/],
    ["LU factor tolerance 0.5", /≥ 1/],
    ["Method = simplex", /must be .*SQP/],
    ["__proto__ 1", /Cannot read/],
  ])("refuses %s", (phrase, message) => {
    expect(() => resolveOptions(phrase)).toThrow(InputError);
    expect(() => resolveOptions(phrase)).toThrow(message);
  });

  test("every spelling is distinct, and reads as its own keyword", () => {
    const all = KEYWORDS.flatMap(({ spellings }) => spellings.map(squash));
    expect(new Set(all).size).toBe(all.length);
    const samples = ["1", "0.5", "SQP", "full", "cubic", "CG", "yes", "dense", "latin"];
    for (const keyword of KEYWORDS) {
      const { argument, spellings } = keyword;
      const text = argument.parse ? samples.find((s) => argument.parse(s) !== undefined) : "";
      for (const spelling of spellings) {
        expect(parseOption(`${spelling} ${text}`.trim()).keyword).toBe(keyword);
        expect(parseOption(`${spelling.toUpperCase()}=${text}`).keyword).toBe(keyword);
      }
    }
  });
});

describe("a new keyword leaves every shortening its meaning", () => {
  test('its spellings end with "!" in the table, so this count never grows', () => {
    expect(KEYWORDS.flatMap(({ words }) => words)).toHaveLength(178);
  });

  test("a spelling that matches only in full is no shortening of another", () => {
    expect(() => parseOption("MAXHE 5")).toThrow(/Cannot read/);
    for (const { spellings, words } of KEYWORDS) {
      for (const typed of spellings.map((spelling) => spelling.toLowerCase())) {
        if (words.some((full) => full.join(" ") === typed)) continue;
        expect(KEYWORDS.filter((other) => shortens(typed.split(" "), other, true))).toEqual([]);
      }
    }
  });
});

describe("Options", () => {
  test("sets and gets", () => {
    const options = new Options().set("Major iterations limit = 50").set("Elastic weight", 1e5);
    expect(options.get("major iter")).toBe(50);
    expect(options.get("Elastic weight")).toBe(1e5);
    expect(options.get("Crash option")).toBe(3);
    expect(options.get("Scale option")).toBeUndefined();
    expect(options.set("Hessian", "limited memory").get("Hessian limited memory")).toBe(true);
    expect(options.get("Hessian full memory")).toBe(false);
    expect(options.set("Print file", "a*b.out").get("Print file")).toBe("a*b.out");
    expect(options.set("Time limit", Infinity).get("Time limit")).toBe(Infinity);
    expect(resolveOptions(options.set("Defaults"))).toEqual({ values: defaults, warnings: [] });
  });

  test("a call that throws changes nothing", () => {
    const options = new Options();
    expect(() => options.read("Maximize\nCrash option 9")).toThrow(/^Line 2 /);
    expect(options.get("Maximize")).toBe(false);
  });

  test("resolved values do not follow later changes", () => {
    const options = new Options().set("Crash option", 1);
    const { values } = resolveOptions(options);
    options.set("Crash option", 2);
    expect(values.crashOption).toBe(1);
  });

  test.each([
    () => new Options().set(5),
    () => new Options().set("Elastic weight", NaN),
    () => new Options().set("Elastic weight", null),
    () => new Options().get("Elastic weight 5"),
    () => new Options().get(),
    () => new Options().read({}),
    () => new Options().read(new Uint8Array(2 ** 24 + 1)),
    () => resolveOptions({ verifyLevel: 9 }),
    () => resolveOptions(["Maximize", 3]),
    () => resolveOptions(null),
  ])("refuses %s", (call) => expect(call).toThrow(InputError));

  test("an option with no effect warns once, until Defaults", () => {
    const lines = ["Total real workspace 500", "Total real workspace 900", "Crash option 0"];
    const warnings = ['The option "Total real workspace" has no effect.'];
    expect(resolveOptions(lines).warnings).toEqual(warnings);
    expect(resolveOptions(new Options().read(lines.join("\n"))).warnings).toEqual(warnings);
    expect(resolveOptions([...lines, "Defaults"])).toEqual({ values: defaults, warnings: [] });
  });
});

describe("SPECS files", () => {
  const specs = [
    "Problem 1, a café's plan",
    "Begin  first * of two",
    "*  End of the preliminaries",
    "   Iterations   70".padEnd(72) + "00000040",
    "",
    "   Dump file    café.dmp",
    "End first",
    "Begin second",
    "   Iterations   80",
    "End",
  ].join("\n");
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const utf32 = (text) => Buffer.from(Uint32Array.from(text, (c) => c.codePointAt(0)).buffer);

  test.each([
    ["a string", specs],
    ["CR", specs.replaceAll("\n", "\r")],
    ["CRLF and a mark", Buffer.from("\ufeff" + specs.replaceAll("\n", "\r\n"))],
    ["an ArrayBuffer", new TextEncoder().encode(specs).buffer],
    ["Latin-1", Buffer.from(specs, "latin1")],
    ["UTF-16LE", utf16("\ufeff" + specs)],
    ["UTF-16BE", utf16("\ufeff" + specs).swap16()],
    ["unmarked UTF-16LE", utf16(specs)],
    ["unmarked UTF-16BE", utf16(specs).swap16()],
    ["UTF-32LE", utf32("\ufeff" + specs)],
    ["UTF-32BE", utf32("\ufeff" + specs).swap32()],
  ])("reads the first block from %s", (_, data) => {
    const options = new Options().read(data);
    expect([options.get("Iterations"), options.get("Dump file")]).toEqual([70, "café.dmp"]);
  });

  test("no option is lost silently", () => {
    expect(() => resolveOptions("Begin\nMaximize")).toThrow(/Line 1 .*no End/);
    expect(() => resolveOptions("Maximize\nBegin\nEnd")).toThrow(/before Begin/);
    expect(resolveOptions("Skip\nMaximize\nEnd\nBegin\nEnd").values).toEqual(defaults);
  });

  test("a damaged file reads, or gives an InputError", () => {
    const edits = fc.array(fc.tuple(fc.nat(specs.length), fc.nat(255)), { maxLength: 12 });
    const property = fc.property(edits, (changes) => {
      const bytes = Buffer.from(specs);
      for (const [at, byte] of changes) bytes[at] = byte;
      try {
        new Options().read(bytes);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
