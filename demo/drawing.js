// Draws the scene into the page's SVG, whose units are metres with y upwards.
import { hillHeight } from "./chain.js";

const byId = (id) => document.getElementById(id);

function assign(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

const shape = (tag, attributes) =>
  assign(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);

export function drawScene(scene) {
  // A parabola is a quadratic Bézier curve. This one reaches well below the picture.
  const reach = Math.sqrt(2 * scene.radius * 20);
  const [left, right] = [scene.hillX - reach, scene.hillX + reach];
  const foot = hillHeight(scene, left);
  const control = `${scene.hillX} ${2 * scene.hillY - foot}`;
  assign(byId("obstacle"), { d: `M ${left} ${foot} Q ${control} ${right} ${foot} Z` });
  for (const name of ["left", "right", "hill"])
    assign(byId(name), { cx: scene[`${name}X`], cy: scene[`${name}Y`] });
}

/** With `forces`, a link is as thick as its tension, and the joints on the hill are marked. */
export function drawChain(x, forces) {
  const joints = Array.from({ length: x.length / 2 }, (_, i) => [x[2 * i], x[2 * i + 1]]);
  const greatest = forces && Math.max(...forces.tensions);
  const links = joints.slice(1).map(([x2, y2], i) => {
    const [x1, y1] = joints[i];
    const load = greatest > 0 ? forces.tensions[i] / greatest : 0.25;
    return shape("line", { x1, y1, x2, y2, "stroke-width": 0.015 + 0.075 * load });
  });
  const dots = joints.map(([cx, cy], i) =>
    shape("circle", { cx, cy, r: 0.055, class: forces?.supports[i] > 1e-6 ? "resting" : "" }),
  );
  byId("chain").replaceChildren(...links, ...dots);
}

/** Keeps a faint trace of each of the last few iterates. */
export function addTrace(x) {
  const traces = byId("traces");
  traces.append(shape("polyline", { points: x.join(" ") }));
  if (traces.childElementCount > 8) traces.firstElementChild.remove();
}

export function clearTraces() {
  byId("traces").replaceChildren();
}

/** Calls `move(name, point)` while the user drags one of the handles. */
export function onDrag(move) {
  for (const handle of document.querySelectorAll(".handle")) {
    handle.addEventListener("pointerdown", (event) => handle.setPointerCapture(event.pointerId));
    handle.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
      if (!handle.hasPointerCapture(pointerId)) return;
      const toMetres = handle.getScreenCTM().inverse();
      move(handle.id, new DOMPoint(clientX, clientY).matrixTransform(toMetres));
    });
  }
}
