// A fit's residuals as dots, against their index.
import { figure } from "../text.js";
import { frame, linearAxis, range } from "./axes.js";
import { type Markup, markup } from "./markup.js";

/**
 * One dot stands for all in a square of this side. So their number is bounded, and one that lies
 * apart is kept.
 */
const CELL = 3;

export function scatter(residuals: readonly number[]): Markup {
  const known = residuals.filter(Number.isFinite);
  if (known.length === 0) return markup`<p class="note">No value is known.</p>`;
  const [least, most] = range(known);
  const axis = linearAxis([least, 0, most]);
  const { x, y, around } = frame(axis, [0, residuals.length - 1], "index of the residual");
  const dots = new Map<string, string>();
  residuals.forEach((value, k) => {
    if (!Number.isFinite(value)) return;
    const cell = `${Math.floor(x(k) / CELL)} ${Math.floor(y(value) / CELL)}`;
    if (!dots.has(cell)) dots.set(cell, `M${x(k)} ${y(value)}h0`);
  });
  return around(
    `Residuals, between ${figure(least)} and ${figure(most)}`,
    markup`<path class="dots" d="${[...dots.values()]}"/>
<path class="zero" d="M${x(0)} ${y(0)}H${x(residuals.length - 1)}"/>`,
  );
}
