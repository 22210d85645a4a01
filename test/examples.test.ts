// Runs the examples against the source, and holds the tables that they print to results from theory.
import { expect, test, vi } from "vitest";

/** The rows that an example prints under its heading, as numbers. */
async function tableOf(example: string) {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  try {
    await import(`../examples/${example}.js`);
    return log.mock.calls.slice(1).map(([line]) => line.trim().split(/ +/).map(Number));
  } finally {
    log.mockRestore();
  }
}

test("the controller settles at each goal, within its limits, by hot solves", async () => {
  const ticks = (await tableOf("tanks")).map(([, goal, upper, lower, flow, majors]) => ({
    ...{ goal, upper, lower, flow, majors },
  }));

  for (const goal of [0.8, 0.4]) {
    // At rest, the pump and both drains pass the same flow.
    const { upper, lower, flow } = ticks.findLast((tick) => tick.goal === goal);
    expect(lower).toBeCloseTo(goal, 3);
    expect(flow).toBeCloseTo(0.1 * Math.sqrt(goal), 3);
    expect(flow).toBeCloseTo(0.08 * Math.sqrt(upper), 3);
  }
  const flows = ticks.map(({ flow }) => flow);
  expect([Math.min(...flows), Math.max(...flows)]).toEqual([0, 0.15]);
  expect(Math.max(...ticks.map(({ upper }) => upper))).toBeCloseTo(1.5, 3);

  const [cold, ...hot] = ticks.map(({ majors }) => majors);
  expect(hot.sort((a, b) => a - b)[hot.length >> 1]).toBeLessThan(cold);
});

test("collocation converges to the boat's best course at fourth order", async () => {
  // The distance is the integral of 2 / cos(heading), here by the midpoint rule.
  const steps = 1_000_000;
  let distance = 0;
  for (let k = 0; k < steps; k++)
    distance += (60 / steps) * 2 * Math.hypot(1, 0.05 * (30 - (60 * (k + 0.5)) / steps));

  const rows = await tableOf("river");
  expect(rows).toHaveLength(5);
  for (const [, , angle] of rows) expect(Math.tan((angle * Math.PI) / 180)).toBeCloseTo(1.5, 3);
  const [, medium, fine, finest, exact] = rows.map(([, metres]) => Math.abs(metres - distance));
  expect(Math.log2(medium / fine)).toBeCloseTo(4, 0);
  expect(finest).toBeLessThan(1e-5);
  expect(exact).toBeLessThan(1e-7);
});

test("the portfolio takes all the risk that it may, until it holds only shares", async () => {
  const rows = await tableOf("portfolio");
  expect(rows).toHaveLength(5);
  for (const [limit, shortfall] of rows.slice(0, -1)) expect(shortfall).toBeCloseTo(limit, 3);
  // Selling three quarters and buying as much costs 0.75.
  expect(rows.at(-1).slice(2).map(Math.abs)).toEqual([4.25, 0, 0, 0, 1]);
});

test("the market clears, with each plant at its best output for the price", async () => {
  const rows = await tableOf("market");
  expect(rows).toHaveLength(6);
  for (const [level, price, ...outputs] of rows) {
    const best = (base, slope, capacity) => Math.min(Math.max((price - base) / slope, 0), capacity);
    const supply = [best(5, 0.1, 40), best(30, 0.2, 60), best(70, 0.5, 30)];
    expect(outputs).toEqual(supply.map((output) => expect.closeTo(output, 2)));
    expect(outputs[0] + outputs[1] + outputs[2]).toBeCloseTo(level / Math.sqrt(price), 2);
  }
});

test("each further asset lowers the variance, and no more are held than allowed", async () => {
  const rows = await tableOf("few-assets");
  expect(rows).toHaveLength(5);
  // Of the assets that earn enough alone, property varies least: by 6² + 6².
  expect(rows[0].map(Math.abs)).toEqual([1, 72, 0, 0, 0, 1, 0, 0]);
  rows.forEach(([k, variance, ...shares], place) => {
    expect(shares.filter((share) => share > 0).length).toBeLessThanOrEqual(k);
    expect(shares.reduce((sum, share) => sum + share)).toBeCloseTo(1, 3);
    expect(variance).toBeLessThan(rows[place - 1]?.[1] ?? Infinity);
  });
});

test("the gas plant runs through the dip, since a second start would cost more", async () => {
  // Its least output in the dip costs 600 + 80 × (35 − 20), against 2500 for a start.
  const rows = await tableOf("commitment");
  expect(rows.map((row) => row.map(Math.abs))).toEqual([
    [200, 20, 200, 0, 0],
    [420, 70, 400, 0, 20],
    [610, 35, 400, 210, 0],
    [390, 20, 310, 80, 0],
    [720, 70, 400, 250, 70],
    [300, 20, 300, 0, 0],
  ]);
});
