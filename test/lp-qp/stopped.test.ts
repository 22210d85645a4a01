import { expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { linear } from "../support/problems.js";
import { forSeeds, times } from "../support/random.js";

test("a stopped LP does not look optimal unless it is", () => {
  let early = 0;
  forSeeds(5, ({ real }) => {
    const positive = () => times(12, () => real(0.1, 1));
    const rows = times(8, () => [-Infinity, positive(), real(1, 2)]);
    const problem = linear(positive(), rows, { maximize: true, xLow: times(12, () => 0) });
    const best = solve(problem);
    for (let minor = 1; minor < best.counts.minor; minor++) {
      const onIteration = (step) => step.minor >= minor && step.stop();
      const result = solve(problem, { options: "Print frequency 1", onIteration });
      if (result.nInf > 0 || result.objective > best.objective - 1e-4) continue;
      early++;
      expect(result.status).toBe("stopped");
      // It may be unknown.
      expect(result.optimality <= 1e-6).toBe(false);
    }
  });
  expect(early).toBeGreaterThan(4);
});
