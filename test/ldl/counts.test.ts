import { expect, test } from "vitest";
import { eliminationTree } from "../../src/ldl/counts.js";
import { forSeeds, times } from "../support/random.js";

test("the tree and the column counts are those of a dense elimination", () => {
  forSeeds(100, ({ integer, real, chance, shuffled }) => {
    const size = integer(1, 25);
    const density = real(0, 0.3);
    const lower = times(size, (i) => times(i, () => chance(density)));
    const isEdge = (i, j) => i !== j && lower[Math.max(i, j)][Math.min(i, j)];
    const nodes = times(size, (i) => i);
    const neighbours = nodes.map((i) => shuffled(nodes.filter((j) => isEdge(i, j))));
    const start = Int32Array.from(times(size + 1, (i) => neighbours.slice(0, i).flat().length));
    const order = shuffled(nodes);

    const filled = order.map((i) => order.map((j) => isEdge(i, j)));
    const columns = nodes.map((k) => {
      const below = nodes.filter((i) => i > k && filled[i][k]);
      for (const i of below) for (const j of below) filled[i][j] = true;
      return below;
    });

    const graph = { size, start, index: Int32Array.from(neighbours.flat()) };
    const tree = eliminationTree(graph, Int32Array.from(order));
    expect([...tree.counts]).toEqual(columns.map((below) => below.length));
    expect([...tree.parent]).toEqual(columns.map((below) => below[0] ?? -1));
    expect(tree.nonzeros).toBe(columns.flat().length);
  });
});
