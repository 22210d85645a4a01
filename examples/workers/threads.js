// Spreads the simulations over a Piscina thread pool, and prints the result as JSON.
//
//   node examples/workers/threads.js
import { Piscina } from "piscina";
import { solveAsync } from "sparse-sqp";
import { pendulum } from "./pendulum.js";

const pool = new Piscina({
  filename: new URL("pendulum.js", import.meta.url).href,
  name: "simulate",
  // By default an idle thread ends at once, so each gradient would start new ones.
  idleTimeout: 60_000,
});

async function evaluate({ x, f }) {
  f.set(await pool.run(x));
}

try {
  // The pool queues what its threads cannot take yet.
  const result = await solveAsync({ ...pendulum, evaluate }, { concurrency: pendulum.n });
  console.log(JSON.stringify(result));
} finally {
  await pool.destroy();
}
