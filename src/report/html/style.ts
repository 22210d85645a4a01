import type { Markup } from "./markup.js";

/** The report's style sheet, for light and dark screens, narrow ones and paper. */
export const STYLE: Markup = {
  source: `<style>
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --ink: #1b2230; --faint: #5b6577;
  --rule: #e1e5ec; --accent: #2460c8; --good: #17753f; --doubtful: #935c00; --bad: #bb2d2d }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #12151b; --card: #1b2029; --ink: #e5e9f0; --faint: #9ba6b8;
    --rule: #2e3644; --accent: #78a9ff; --good: #5fcf8d; --doubtful: #e8b452; --bad: #ff8a85 } }
.good { --accent: var(--good) }
.doubtful { --accent: var(--doubtful) }
.bad { --accent: var(--bad) }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif }
main { max-width: 68rem; margin: auto; padding: 2rem 1.25rem 3rem }
h1, p, li, dd, figcaption, .name { overflow-wrap: anywhere }
h1 { margin: 0; font-size: 1.75rem; line-height: 1.25 }
h2 { margin: 2rem 0 .5rem; font-size: 1.15rem; break-after: avoid }
p, ul { margin: .25rem 0 }
.note, .tally, dt, th, .meaning, figcaption span { color: var(--faint); font-weight: 400 }
.note { margin-bottom: .75rem }
.tally { margin-left: .35rem }
.card { background: var(--card); border: 1px solid var(--rule); border-radius: 8px }
.outcome { margin-top: 1rem; padding: 1rem 1.25rem; border-left: 4px solid var(--accent) }
.status { margin: 0; color: var(--accent); font-size: 1.3rem }
.status::first-letter { text-transform: uppercase }
ul.outcome { margin-top: 0; padding-left: 2.25rem }
dl { display: flex; flex-wrap: wrap; gap: .75rem 2.75rem; margin: 1rem 0 0 }
dt, th, figcaption span { font-size: .85rem }
dd { margin: 0; font-size: 1.25rem; font-weight: 600 }
.plots { display: grid; grid-template-columns: repeat(auto-fit, minmax(16rem, 1fr)); gap: .75rem }
figure { margin: 0; padding: .75rem; break-inside: avoid }
figcaption { margin: 0 .25rem .5rem; font-weight: 600 }
figcaption span { display: block }
figure p { padding: 0 .25rem }
svg { display: block; width: 100%; max-width: 28rem }
text { fill: var(--faint); font-size: 11px }
circle { fill: var(--accent) }
.grid { stroke: var(--rule) }
.line { fill: none; stroke: var(--accent); stroke-width: 1.75; stroke-linecap: round;
  stroke-linejoin: round }
.families { grid-template-columns: repeat(auto-fill, minmax(18rem, 1fr)); margin-bottom: .75rem }
.families figure:only-child { grid-column: 1 / -1 }
.families figure:only-child svg { max-width: 36rem; margin: auto }
.bound { fill: none; stroke: var(--faint); stroke-dasharray: 4 3 }
.band { fill: var(--faint); opacity: .18 }
.series1 { --accent: var(--doubtful) }
.series2 { --accent: var(--good) }
.series3 { --accent: var(--bad) }
.series4 { --accent: #a560d8 }
.series5 { --accent: #1899a8 }
.legend { color: var(--faint); font-size: .85rem; text-align: center }
.legend bdi { display: inline-block; margin: 0 .25rem; color: var(--accent); font-weight: 600 }
.residuals svg { max-width: 36rem; margin: auto }
.dots { fill: none; stroke: var(--accent); stroke-width: 4; stroke-linecap: round }
.zero { stroke: var(--faint) }
.scroll { overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .4rem .75rem; text-align: left }
td { border-top: 1px solid var(--rule) }
.name { width: 22%; min-width: 6rem; font-weight: 600 }
.limit, .number { width: 11%; white-space: nowrap }
.number { text-align: right }
.meaning { width: 46%; font-size: .85rem }
.bar div { height: .5rem; border-radius: 2px; background: var(--accent); print-color-adjust: exact }
summary { padding: .5rem 0; color: var(--accent); cursor: pointer }
@media (max-width: 40rem) {
  dl { display: grid; grid-template-columns: 1fr 1fr; gap: .75rem }
  dd { font-size: 1.05rem }
  table, thead, tbody { display: block }
  tr { display: flex; flex-wrap: wrap; gap: 0 .5rem; padding: .4rem .75rem }
  tbody tr { border-top: 1px solid var(--rule) }
  tr > :nth-child(n) { flex: 1; min-width: 0; padding: 0; border: 0 }
  tr > td.meaning { flex: 100% }
  .bar, th.meaning { display: none } }
</style>`,
};
