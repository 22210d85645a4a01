import { expr, Model } from "../../src/index.js";
import { times } from "./random.js";

/** Builds a problem from formulas, so that it has an H. */
export function modelled(build) {
  const model = new Model();
  build(model);
  return model.toProblem();
}

/** Brings a Van der Pol oscillator to rest with a bounded force. Half of its rows are linear. */
export function oscillator(steps) {
  return modelled((model) => {
    const h = 5 / steps;
    const [y, v] = ["y", "v"].map((name) => model.variables(name, steps + 1));
    const u = model.variables("u", steps, { lower: -0.3, upper: 1 });
    model.constraint("y0", expr`${y[0]} == 1`);
    model.constraint("v0", expr`${v[0]} == 0`);
    times(steps, (k) => {
      model.constraint(`y${k + 1}`, expr`${y[k + 1]} - ${y[k]} - ${h} * ${v[k]} == 0`);
      const force = expr`(1 - ${y[k]}^2) * ${v[k]} - ${y[k]} + ${u[k]}`;
      model.constraint(`v${k + 1}`, expr`${v[k + 1]} - ${v[k]} - ${h} * ${force} == 0`);
    });
    model.minimize(expr`${h} * sum(${[...y, ...v, ...u].map((x) => expr`${x}^2`)})`);
  });
}

export function withoutHessian({ ...problem }) {
  delete problem.H;
  return problem;
}
