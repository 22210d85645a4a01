import { expect, test } from "vitest";
import { fromFunctions, fromResiduals, InputError, Model, solve } from "../../src/index.js";
import { resolveOptions } from "../../src/options/resolve.js";

const box = { x0: [0, 0], lower: 0, upper: 3 };
const FORMS = {
  fromFunctions: (more) => fromFunctions({ objective: ([x]) => (x - 1.4) ** 2, ...box, ...more }),
  fromResiduals: (more) => fromResiduals({ residuals: ([x, y]) => [x - 1.4, y], ...box, ...more }),
};

test("a Model lists its integer variables", () => {
  const model = new Model();
  model.variable("a", { integer: false });
  expect(model.toProblem()).not.toHaveProperty("integer");
  model.variable("b", { integer: true });
  model.variables("c", 2, { integer: true });
  model.variables("d", 2, { integer: [false, true] });
  expect(model.toProblem().integer).toEqual([1, 2, 3, 5]);
  expect(() => model.variable("e", { integer: 1 })).toThrow(/e\.integer.*true or false/);
});

test.each(Object.entries(FORMS))("%s passes on the integers", (_, make) => {
  expect(make({ integer: Int32Array.of(1) }).integer).toEqual([1]);
  expect(make({})).not.toHaveProperty("integer");
  expect(() => solve(make({ integer: [1, 1] }))).toThrow("not a mask");
  const { x, warnings } = solve(make({ integer: true }));
  expect(x[0]).toBeCloseTo(1.4, 4);
  expect(warnings.filter((warning) => warning.includes("integer has no effect"))).toHaveLength(1);
});

test.each(["Integer gap 0.1", "Node limit 5", "Convex"])("%s needs integers", (option) => {
  const unused = /^The option ".*" has no effect on a problem without integer variables\.$/;
  for (const integer of [undefined, [], "all"]) {
    const problem = FORMS.fromFunctions({ integer });
    expect(solve(problem, { options: option }).warnings).toContainEqual(
      expect.stringMatching(unused),
    );
    const read = resolveOptions(option, false, { ...problem, integer: [0] });
    expect(read.warnings).toEqual([]);
    expect(read.values).not.toEqual(resolveOptions("").values);
  }
});

test.each(["RBF", "DIRECT"])("%s refuses integers and pairs", (Method) => {
  const problem = FORMS.fromFunctions({ constraints: [{ coefficients: [0, 1], lower: 0 }] });
  const run = (more) => () => solve({ ...problem, ...more }, { options: { Method } });
  expect(run({ integer: [0] })).toThrow(InputError);
  expect(run({ integer: [0] })).toThrow(`${Method} cannot solve a problem with integer variables`);
  expect(run({ complementary: { rows: [0], cols: [0] } })).toThrow("complementary pairs");
});
