// Solves small mixed-integer LPs beside highs and javascript-lp-solver, each to the same gap.
import lpSolver from "javascript-lp-solver";
import { expr, Model, solve } from "sparse-sqp";
import { fastest, measure } from "./check.js";
import { runPeer } from "./peers.js";

const GAP = 1e-4;
const SECONDS = 10;
const BINARY = { lower: 0, upper: 1, integer: true };

const times = (length, make) => Array.from({ length }, (_, k) => make(k));

/** Whole numbers from Lehmer's generator, the same in every run. */
function draws() {
  let state = 2024;
  return (low, high) => low + ((state = (state * 48271) % 2147483647) % (high - low + 1));
}

function knapsack(items, rows) {
  const [model, draw] = [new Model(), draws()];
  const taken = model.variables("taken", items, BINARY);
  const total = () => expr`dot(${times(items, () => draw(10, 99))}, ${taken})`;
  times(rows, () => model.constraint(expr`${total()} <= ${20 * items}`));
  model.maximize(total());
  return { ...model.toProblem(), name: `knapsack ${items} × ${rows}` };
}

function cover(sets, elements) {
  const [model, draw] = [new Model(), draws()];
  const chosen = model.variables("chosen", sets, BINARY);
  const some = () => [...new Set(times(5, () => chosen[draw(0, sets - 1)]))];
  times(elements, () => model.constraint(expr`sum(${some()}) >= 1`));
  model.minimize(expr`dot(${times(sets, () => draw(5, 20))}, ${chosen})`);
  return { ...model.toProblem(), name: `cover ${sets} × ${elements}` };
}

function depots(sites, towns) {
  const [model, draw] = [new Model(), draws()];
  const open = model.variables("open", sites, BINARY);
  const sent = times(sites, (i) => model.variables(`from ${i}`, towns, { lower: 0 }));
  const capacity = Math.ceil((50 * towns) / sites);
  sent.forEach((own, i) => model.constraint(expr`sum(${own}) <= ${capacity} * ${open[i]}`));
  times(towns, (j) => model.constraint(expr`sum(${sent.map((own) => own[j])}) >= ${draw(5, 35)}`));
  const rents = expr`dot(${times(sites, () => draw(300, 700))}, ${open})`;
  model.minimize(expr`${rents} + dot(${times(sites * towns, () => draw(1, 20))}, ${sent.flat()})`);
  return { ...model.toProblem(), name: `depots ${sites} × ${towns}` };
}

/** Its variables are never negative, as here, and their upper bounds are rows. */
function runLpSolver(problem) {
  const { n, nF, A, objRow, FLow, FUpp, xUpp, integer, maximize } = problem;
  const variables = Object.fromEntries(times(n, (j) => [`x${j}`, {}]));
  const constraints = {};
  A.values.forEach((value, k) => (variables[`x${A.cols[k]}`][`F${A.rows[k]}`] = value));
  for (let i = 0; i < nF; i++) {
    const limits = Object.entries({ min: FLow[i], max: FUpp[i] });
    if (i !== objRow)
      constraints[`F${i}`] = Object.fromEntries(limits.filter(([, v]) => Number.isFinite(v)));
  }
  for (let j = 0; j < n; j++) {
    if (xUpp[j] === Infinity) continue;
    variables[`x${j}`][`upper${j}`] = 1;
    constraints[`upper${j}`] = { max: xUpp[j] };
  }
  const answer = fastest(() =>
    lpSolver.Solve({
      optimize: `F${objRow}`,
      opType: maximize ? "max" : "min",
      constraints,
      variables,
      ints: Object.fromEntries(Array.from(integer, (j) => [`x${j}`, 1])),
      options: { tolerance: GAP, timeout: 1000 * SECONDS },
    }),
  );
  const x = times(n, (j) => answer[`x${j}`] ?? 0);
  return { seconds: answer.seconds, ...measure(problem, x) };
}

const options = { "Integer gap": GAP, "Time limit": SECONDS };
const runOurs = (problem) => fastest(() => solve(problem, { options }));
const PEERS = { highs: runPeer, "javascript-lp-solver": runLpSolver };

// The compiler needs time to reach full speed, on all sides.
for (const run of [runOurs, ...Object.values(PEERS)]) run(depots(4, 8));

const table = {};
for (const problem of [knapsack(20, 2), knapsack(50, 5), cover(60, 120), depots(12, 30)]) {
  const { status, x, seconds, search } = runOurs(problem);
  const { objective, violation } = measure(problem, x);
  const isWhole = Array.from(problem.integer).every((j) => Number.isInteger(x[j]));
  const row = (table[problem.name] = { answer: status, nodes: search.nodes });
  let isRight = status === "optimal" && isWhole && violation <= 1e-6;
  for (const [name, run] of Object.entries(PEERS)) {
    const peer = run(problem);
    const gain = ((problem.maximize ? 1 : -1) * (peer.objective - objective)) / Math.abs(objective);
    const isSame = peer.violation <= 1e-5 && Math.abs(gain) <= GAP;
    if (peer.violation <= 1e-5 && gain > GAP) isRight = false;
    row[`time / ${name}`] = isSame
      ? Number((seconds / peer.seconds).toPrecision(2))
      : "another answer";
  }
  if (status === "optimal") row.answer = isRight ? "checked" : "WRONG";
  if (!isRight) process.exitCode = 1;
}
console.log("Integers beside highs and javascript-lp-solver");
console.table(table);
