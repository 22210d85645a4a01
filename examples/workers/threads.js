// Spreads the simulations over a Piscina thread pool, and prints the result as JSON.
//
//   node examples/workers/threads.js
import { Piscina } from "piscina";
import { solveAsync } from "sparse-sqp";
import { pendulum } from "./pendulum.js";

const pool = new Piscina({
  filename: new URL("pendulum.js", import.meta.url).href,
  name: "simulate",
});

async function evaluate({ x, f }) {
  f.set(await pool.run(x));
}

try {
  const result = await solveAsync({ ...pendulum, evaluate }, { concurrency: pool.maxThreads });
  console.log(JSON.stringify(result));
} finally {
  await pool.destroy();
}
