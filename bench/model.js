// Shows how the time to build a Model grows with its size: `node bench/model.js [SIZE…]`, after
// `npm run build`. It is processor time, from `new Model()` to the end of `toProblem()`.
import { expr, Model } from "sparse-sqp";

const REPEATS = 2;

const FAMILIES = {
  /** One short nonlinear constraint for each variable. */
  rows(model, x) {
    for (let k = 1; k < x.length; k++) {
      model.constraint(`link ${k}`, expr`${x[k]} - ${x[k - 1]} <= ${1 / k} * cos(${x[k]})`);
    }
  },
  /** An objective that sums an array of terms, which all share one subexpression. */
  sum(model, x) {
    const mean = expr`sum(${x}) / ${x.length}`;
    model.minimize(expr`sum(${x.map((v) => expr`(${v} - ${mean})^2`)})`);
  },
  /** An objective that grows one term at a time, and so is as deep as it is long. */
  chain(model, x) {
    model.minimize(x.reduce((total, v) => expr`${total} + exp(${v}) - ${v}`, 0));
  },
};

function milliseconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The mean over enough builds for `total` variables, so that every size pays for its garbage. */
function timeToBuild(family, size, total) {
  const builds = Math.ceil(total / size);
  const start = milliseconds();
  for (let k = 0; k < builds; k++) {
    const model = new Model();
    family(model, model.variables("x", size));
    model.toProblem();
  }
  return (milliseconds() - start) / builds;
}

const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1e4, 1e5];
const table = {};
for (const [name, family] of Object.entries(FAMILIES)) {
  const best = sizes.map(() => Infinity);
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    sizes.forEach((size, k) => {
      best[k] = Math.min(best[k], timeToBuild(family, size, Math.max(...sizes)));
    });
  }
  sizes.forEach((size, k) => {
    const growth = k > 0 ? Number((best[k] / best[k - 1]).toFixed(1)) : "";
    table[`${name} ${size}`] = { ms: Math.round(best[k]), "time / the line above": growth };
  });
}
console.table(table);
