// Fits two unknowns to so many rows, and prints the process's peak memory.
import { expr, Model, solve } from "sparse-sqp";

const rows = Number(process.argv[2]);
const t = new Float64Array(rows).map((_, i) => (4 * i) / rows);
const y = t.map((time, i) => 2 * Math.exp(-0.7 * time) + 0.01 * Math.sin(i * i));

const model = new Model();
const [size, rate] = model.variables("p", 2, { start: 1 });
model.minimizeSquares(expr`${size} * exp(-${rate} * ${model.column(t)}) - ${model.column(y)}`);
const { success, x, fit } = solve(model.toProblem());

const isRight = success && Math.hypot(x[0] - 2, x[1] - 0.7) < 1e-3 && fit.residuals.length === rows;
console.log(JSON.stringify({ isRight, megabytes: process.resourceUsage().maxRSS / 1024 }));
