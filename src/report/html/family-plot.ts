// A family of variables as lines against its index, between its bounds.
import { figure } from "../text.js";
import { frame, type Frame, linearAxis, range, WIDTH } from "./axes.js";
import { type Family, type Member, membersOf, type Series } from "./families.js";
import { bandPath, linePath, MOST_DOTS, type Point, POINTS_PER_COLUMN } from "./line.js";
import { count, counted, markup, type Markup } from "./markup.js";
import { shortName } from "./table.js";

/** The style sheet has a colour for each. */
const MOST_SERIES = 6;
const SIDES = ["lower", "upper"] as const;

/** The plot is thinned to about `mostPoints`. */
export function familyPlot(family: Family, mostPoints: number): Markup {
  const members = membersOf(family).sort((a, b) => a.position - b.position);
  const known = members.filter(({ value }) => Number.isFinite(value));
  const name = shortName(family.name);
  const card = (note: string, body: Markup): Markup =>
    markup`<figure class="card"><figcaption><bdi>${name}</bdi> <span>${note}</span>
<span>${boundsNote(members)}</span></figcaption>${body}</figure>`;
  if (known.length === 0) return card("No value is known.", markup``);

  const [least, most] = range(known.map(({ value }) => value));
  const bounds = SIDES.map((side) => boundLine(members, side, least, most));
  const levels = bounds.flat().map(({ value }) => value);
  const plot = frame(
    linearAxis([least, most, ...levels]),
    [members[0].position, members[members.length - 1].position],
    family.indexName,
  );

  const shown = spreadOver(family.series);
  const isSample = shown.length < family.series.length;
  const varying = bounds.filter((points) => points.length > 2).length;
  const paths = shown.length + varying + Number(isSample);
  const columnWidth = Math.max(1, (WIDTH * POINTS_PER_COLUMN * paths) / mostPoints);
  const lines = shown.map(
    (series, k) => markup`<g class="series${k}">
<path class="line" d="${linePath(withGaps(series.members), plot, columnWidth)}"/>
${known.length <= MOST_DOTS ? dots(series, plot) : ""}</g>`,
  );
  const marks = markup`${isSample ? markup`<path class="band" d="${bandPath(known, plot, columnWidth)}"/>` : ""}
<path class="bound" d="${bounds.map((points) => linePath(points, plot, columnWidth))}"/>${lines}`;
  const note = `${counted(members.length, "value")} between ${figure(least, 4)} and ${figure(most, 4)}`;
  return card(
    note,
    markup`${plot.around(`${name}: ${note}`, marks)}${legend(shown, family.series.length)}`,
  );
}

/** The first, the last, and others evenly between. */
function spreadOver(series: readonly Series[]): readonly Series[] {
  if (series.length <= MOST_SERIES) return series;
  const stride = (series.length - 1) / (MOST_SERIES - 1);
  return Array.from({ length: MOST_SERIES }, (_, k) => series[Math.round(k * stride)]);
}

/** Breaks the line where whole indices skip more than they usually do. Others are an uneven grid. */
function withGaps(points: readonly Point[]): readonly Point[] {
  if (!points.every(({ position }) => Number.isInteger(position))) return points;
  const steps = points.slice(1).map(({ position }, k) => position - points[k].position);
  const usual = Float64Array.from(steps).sort()[(steps.length - 1) >> 1];
  return points.flatMap((point, k) =>
    steps[k] > usual ? [point, { position: point.position, value: NaN }] : [point],
  );
}

/** The bound wherever all series share it, unless it is so far off that it would flatten them. */
function boundLine(
  members: readonly Member[],
  side: (typeof SIDES)[number],
  least: number,
  most: number,
): Point[] {
  const reach = most - least || Math.max(1, Math.abs(most));
  const shared = new Map<number, number>();
  for (const { position, [side]: bound, relation } of members) {
    // A fixed member, such as a first state, would put a spike in the line.
    if (relation === "=") continue;
    const isNear = Number.isFinite(bound) && bound >= least - reach && bound <= most + reach;
    shared.set(position, isNear && (shared.get(position) ?? bound) === bound ? bound : NaN);
  }
  const points = [...shared].map(([position, value]) => ({ position, value }));
  // A level stretch needs only its ends.
  return points.filter(({ value }, k) =>
    [k - 1, k + 1].some((next) => !Object.is(points[next]?.value, value)),
  );
}

function boundsNote(members: readonly Member[]): string {
  const free = members.filter(({ relation }) => relation !== "=");
  if (free.length === 0) return "All are fixed";
  const [lower, upper] = SIDES.map((side) => range(free.map((member) => member[side])));
  if (lower[0] !== lower[1] || upper[0] !== upper[1]) return "Bounds vary";
  if (lower[0] === -Infinity && upper[0] === Infinity) return "No bounds";
  return `Bounds ${figure(lower[0], 4)} and ${figure(upper[0], 4)}`;
}

function dots({ members }: Series, { x, y }: Frame): Markup[] {
  return members
    .filter(({ value }) => Number.isFinite(value))
    .map(
      ({ position, value }) => markup`<circle cx="${x(position)}" cy="${y(value)}" r="2.5">
<title>At ${position}: ${figure(value, 8)}</title></circle>`,
    );
}

function legend(shown: readonly Series[], total: number): Markup {
  if (total === 1) return markup``;
  const keys = shown.map(
    ({ label }, k) => markup`<bdi class="series${k}">${shortName(label)}</bdi> `,
  );
  return markup`<p class="legend">${keys}</p>
${shown.length < total ? markup`<p class="legend">${shown.length} of ${count(total)} lines. The shading spans them all.</p>` : ""}`;
}
