// Predictive control of two tanks. A pump fills the upper one, which drains into the lower one.
// At each tick the controller plans ahead from the measured levels, and applies the first move.
// Usage: node examples/tanks.js
import { expr, Model, Solver } from "sparse-sqp";

const TICK = 2; // seconds
const HORIZON = 15; // ticks
const [UPPER_DRAIN, LOWER_DRAIN] = [0.08, 0.1]; // a tank loses drain × √level metres a second
const FULL_FLOW = 0.15; // of the pump, in metres of level a second
const BRIM = 1.5; // metres

function buildController() {
  const model = new Model();
  const measured = model.parameters("levels", [0.5, 0.5]);
  const lastFlow = model.parameter("lastFlow", 0);
  const goal = model.parameter("goal", 0.5);

  // A floor above zero keeps the slope of the square root finite.
  const level = { lower: 0.01, upper: BRIM, start: 0.5 };
  const upper = [measured[0], ...model.variables("upper", HORIZON, level)];
  const lower = [measured[1], ...model.variables("lower", HORIZON, level)];
  const flows = model.variables("flow", HORIZON, { lower: 0, upper: FULL_FLOW });

  const costs = flows.map((flow, k) => {
    const meanRoot = (tank) => expr`(sqrt(${tank[k]}) + sqrt(${tank[k + 1]})) / 2`;
    const passed = expr`${UPPER_DRAIN} * ${meanRoot(upper)}`;
    const lost = expr`${LOWER_DRAIN} * ${meanRoot(lower)}`;
    model.constraint(expr`${upper[k + 1]} == ${upper[k]} + ${TICK} * (${flow} - ${passed})`);
    model.constraint(expr`${lower[k + 1]} == ${lower[k]} + ${TICK} * (${passed} - ${lost})`);
    const previous = k === 0 ? lastFlow : flows[k - 1];
    return expr`(${lower[k + 1]} - ${goal})^2 + 5 * (${flow} - ${previous})^2`;
  });
  model.minimize(expr`sum(${costs})`);
  return { solver: new Solver(model.toProblem()), nextFlow: flows[0] };
}

/** The tanks themselves, in far finer steps than the controller's model of them. */
function simulateTick([upper, lower], flow) {
  const steps = 200;
  for (let step = 0; step < steps; step++) {
    const passed = UPPER_DRAIN * Math.sqrt(upper);
    upper += (TICK / steps) * (flow - passed);
    lower += (TICK / steps) * (passed - LOWER_DRAIN * Math.sqrt(lower));
  }
  return [upper, lower];
}

const { solver, nextFlow } = buildController();
let levels = [0.2, 0.1];
let flow = 0;

console.log("   time    goal   upper   lower    flow  majors");
for (let time = 0; time < 200; time += TICK) {
  const goal = time < 100 ? 0.8 : 0.4;
  solver.update({ parameters: { levels, lastFlow: flow, goal } });
  const { success, message, x, counts } = solver.solve();
  if (!success) throw new Error(`No plan at ${time} s: ${message}`);
  flow = x[nextFlow.index];

  const cells = [time, ...[goal, ...levels, flow].map((value) => value.toFixed(4)), counts.major];
  console.log(cells.map((cell) => String(cell).padStart(7)).join(" "));
  levels = simulateTick(levels, flow);
}
