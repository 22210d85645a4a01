// Direct collocation, by the Hermite–Simpson rule. A boat leaves a river bank and must be back at it
// after a given time, as far downstream as it can get. The current grows with the distance from the bank.
// Usage: node examples/river.js
import { expr, Model, solve } from "sparse-sqp";

const SPEED = 2; // through the water, in metres a second
const SHEAR = 0.05; // the current gained for each metre from the bank
const DURATION = 60; // seconds

function steer(intervals) {
  const model = new Model();
  const step = DURATION / intervals;

  // Even points are the ends of the intervals, and odd ones their middles.
  const points = 2 * intervals + 1;
  const along = model.variables("along", points);
  const out = model.variables("out", points);
  const heading = model.variables("heading", points, { lower: -Math.PI / 2, upper: Math.PI / 2 });

  /** Makes a state a cubic in each interval, with the given rates at its ends and its middle. */
  function collocate(state, rates) {
    for (let k = 0; k < points - 1; k += 2) {
      const [first, middle, last] = state.slice(k, k + 3);
      const [a, b, c] = rates.slice(k, k + 3);
      model.constraint(expr`${middle} == (${first} + ${last}) / 2 + ${step / 8} * (${a} - ${c})`);
      model.constraint(expr`${last} == ${first} + ${step / 6} * (${a} + 4 * ${b} + ${c})`);
    }
  }
  const alongRates = heading.map(
    (angle, k) => expr`${SPEED} * cos(${angle}) + ${SHEAR} * ${out[k]}`,
  );
  const outRates = heading.map((angle) => expr`${SPEED} * sin(${angle})`);
  collocate(along, alongRates);
  collocate(out, outRates);

  for (const end of [along[0], out[0], out.at(-1)]) model.constraint(expr`${end} == 0`);
  model.maximize(along.at(-1));

  const { success, message, objective, x } = solve(model.toProblem());
  if (!success) throw new Error(`No course with ${intervals} intervals: ${message}`);
  return { distance: objective, firstHeading: x[heading[0].index] };
}

// By Pontryagin's principle, tan(heading) = SHEAR × (DURATION / 2 − t).
const firstSlope = (SHEAR * DURATION) / 2;
const exact = {
  distance: (SPEED / SHEAR) * (firstSlope * Math.hypot(1, firstSlope) + Math.asinh(firstSlope)),
  firstHeading: Math.atan(firstSlope),
};

function print(label, { distance, firstHeading }) {
  const cells = [label, distance.toFixed(7), ((firstHeading * 180) / Math.PI).toFixed(3)];
  console.log(cells.map((cell) => String(cell).padStart(12)).join(" "));
}

console.log("   intervals       metres  first angle");
for (const intervals of [4, 8, 16, 32]) print(intervals, steer(intervals));
print("exact", exact);
