// A chain hangs between two points, over a smooth hill, with the least energy.
// Joint i, from 0 to `links`, is at (x[2i], x[2i + 1]). The rows of F are the links, then the
// joints' clearances over the hill, then the energy. One metre of chain weighs one newton.

/**
 * @typedef {object} Scene
 * @property {number} links
 * @property {number} length
 * @property {number} leftX
 * @property {number} leftY
 * @property {number} rightX
 * @property {number} rightY
 * @property {number} hillX the summit
 * @property {number} hillY
 * @property {number} radius of curvature, at the summit
 */

/** The hill is a parabola, which unlike a disc has no underside for a long step to land on. */
export const hillHeight = ({ hillX, hillY, radius }, x) => hillY - (x - hillX) ** 2 / (2 * radius);

/** The problem for a {@link Scene}, started from the joints `x0`. */
export function chainProblem(scene, x0) {
  const { links, hillX, radius } = scene;
  const joints = links + 1;
  const n = 2 * joints;
  const objRow = links + joints;
  const h = scene.length / links;

  const G = { rows: [], cols: [] };
  for (let i = 0; i < links; i++) {
    G.rows.push(i, i, i, i);
    G.cols.push(2 * i, 2 * i + 1, 2 * i + 2, 2 * i + 3);
  }
  const A = { rows: [], cols: [], values: [] };
  for (let i = 0; i < joints; i++) {
    G.rows.push(links + i);
    G.cols.push(2 * i);
    A.rows.push(links + i, objRow);
    A.cols.push(2 * i + 1, 2 * i + 1);
    A.values.push(1, i === 0 || i === links ? h / 2 : h);
  }

  function evaluate({ x, f, G }) {
    for (let i = 0; i < links; i++) {
      const dx = x[2 * i + 2] - x[2 * i];
      const dy = x[2 * i + 3] - x[2 * i + 1];
      // To first order this is the link's stretch, so its multiplier is minus the tension.
      f[i] = (dx * dx + dy * dy - h * h) / (2 * h);
      G.set([-dx / h, -dy / h, dx / h, dy / h], 4 * i);
    }
    for (let i = 0; i < joints; i++) {
      f[links + i] = -hillHeight(scene, x[2 * i]);
      G[4 * links + i] = (x[2 * i] - hillX) / radius;
    }
  }

  const withFixedEnds = (bound) => [
    ...[scene.leftX, scene.leftY],
    ...Array(n - 4).fill(bound),
    ...[scene.rightX, scene.rightY],
  ];
  return {
    ...{ n, nF: objRow + 1, objRow, A, G, x0, evaluate },
    xLow: withFixedEnds(-Infinity),
    xUpp: withFixedEnds(Infinity),
    // A link may go slack but cannot stretch. A joint may leave the hill but cannot enter it.
    FLow: Array(objRow + 1)
      .fill(0)
      .fill(-Infinity, 0, links),
    FUpp: Array(objRow + 1)
      .fill(Infinity)
      .fill(0, 0, links),
  };
}

/** A poor first guess, so that there is something to watch: a shallow sag with equal steps in x. */
export function firstGuess({ links, length, leftX, leftY, rightX, rightY }) {
  return Array.from({ length: links + 1 }, (_, i) => {
    const t = i / links;
    return [
      leftX + t * (rightX - leftX),
      leftY + t * (rightY - leftY) - 0.2 * length * t * (1 - t),
    ];
  }).flat();
}

/** A solution's multipliers as forces: in each link, and from the hill on each joint. */
export function forces({ links }, { FMul }) {
  return { tensions: FMul.slice(0, links).map((y) => -y), supports: FMul.slice(links, -1) };
}
