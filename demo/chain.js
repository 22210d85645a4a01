// A chain hangs between two points, over a smooth hill, with the least energy.
// The variables are x and y of each joint between the ends. The rows of F are the links, then those
// joints' clearances over the hill, then the energy. One metre of chain weighs one newton.
import { expr, Model } from "sparse-sqp";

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

/** The problem for a number of links. The rest of a {@link Scene} becomes its parameters. */
export function chainProblem(links, parameters) {
  const model = new Model();
  const { length, leftX, leftY, rightX, rightY, hillX, hillY, radius } = Object.fromEntries(
    Object.entries(parameters).map(([name, value]) => [name, model.parameter(name, value)]),
  );
  const inner = Array.from({ length: links - 1 }, (_, i) => model.variables(`joint ${i + 1}`, 2));
  const joints = [[leftX, leftY], ...inner, [rightX, rightY]];
  const h = expr`${length} / ${links}`;

  // A link may go slack but cannot stretch. To first order its row is its stretch, so the
  // multiplier is minus the tension.
  joints.slice(1).forEach(([x, y], i) => {
    const square = expr`(${x} - ${joints[i][0]})^2 + (${y} - ${joints[i][1]})^2`;
    model.constraint(expr`(${square} - ${h}^2) / (2 * ${h}) <= 0`);
  });
  for (const [x, y] of inner)
    model.constraint(expr`${y} + (${x} - ${hillX})^2 / (2 * ${radius}) >= ${hillY}`);
  model.minimize(expr`${h} * (sum(${inner.map(([, y]) => y)}) + (${leftY} + ${rightY}) / 2)`);
  return model.toProblem();
}

/** The status and the reason, if geometry alone shows that no chain can hang in a scene. */
export function whyImpossible(scene) {
  const buried = ["left", "right"].find(
    (end) => scene[`${end}Y`] < hillHeight(scene, scene[`${end}X`]),
  );
  if (buried) return ["buried", `The ${buried} end is inside the hill.`];
  const least = leastLength(scene);
  // At that very length the chain would need an infinite tension.
  if (scene.length > least) return undefined;
  return ["too short", `The chain needs more than ${least.toFixed(2)} m to span the gap.`];
}

/** By bisection, since longer links cut off more of the hill and so shorten their own way. */
function leastLength(scene) {
  let [short, long] = [0, tautLength({ ...scene, length: 0 })];
  while (long - short > 1e-9) {
    const length = (short + long) / 2;
    if (length > tautLength({ ...scene, length })) long = length;
    else short = length;
  }
  return long;
}

/** The length of a string drawn tight between the ends. No chain that fits is shorter. */
function tautLength({ links, length, leftX, leftY, rightX, rightY, hillX, hillY, radius }) {
  // Only the joints must clear the hill, so the string goes over one lowered by what a link can cut off.
  const summit = hillY - (length / links) ** 2 / (8 * radius);
  const [first, last] = [
    { x: leftX - hillX, y: leftY - summit },
    { x: rightX - hillX, y: rightY - summit },
  ].sort((a, b) => a.x - b.x);
  const toHorizon = ({ x, y }) => Math.sqrt(x * x + 2 * radius * y);
  const [landing, leaving] = [first.x + toHorizon(first), last.x - toHorizon(last)];
  if (landing >= leaving) return Math.hypot(rightX - leftX, rightY - leftY);

  const stretch = (x) => Math.hypot(1, x / radius);
  const arc = (x) => (x * stretch(x) + radius * Math.asinh(x / radius)) / 2;
  const tangents = toHorizon(first) * stretch(landing) + toHorizon(last) * stretch(leaving);
  return tangents + arc(leaving) - arc(landing);
}

/** A poor first guess, so that there is something to watch: a shallow sag with equal steps in x. */
export function firstGuess({ links, length, leftX, leftY, rightX, rightY }) {
  return Array.from({ length: links - 1 }, (_, i) => {
    const t = (i + 1) / links;
    return [
      leftX + t * (rightX - leftX),
      leftY + t * (rightY - leftY) - 0.2 * length * t * (1 - t),
    ];
  }).flat();
}

/** The coordinates of all the joints, from those of the inner ones. */
export const withEnds = (scene, x) => [scene.leftX, scene.leftY, ...x, scene.rightX, scene.rightY];

/** A solution's multipliers as forces: in each link, and from the hill on each joint. */
export function forces({ links }, { FMul }) {
  return {
    tensions: FMul.slice(0, links).map((y) => -y),
    supports: [0, ...FMul.slice(links, -1), 0],
  };
}
