// Runs simulations for queue.js until it is ended.
import { Worker } from "bullmq";
import { simulate } from "./pendulum.js";
import { connect, QUEUE } from "./redis.js";

const connection = connect();
const worker = new Worker(QUEUE, async (job) => simulate(job.data), {
  connection,
  // When a worker dies its lock runs out, and another takes the job. A simulation that blocks the
  // thread cannot renew the lock, so the lock must last longer than the simulation does.
  lockDuration: 3000,
  stalledInterval: 1000,
  maxStalledCount: 5,
});
worker.on("error", (error) => console.error(error.message));

// Closing lets the job in hand finish, so that the solver need not wait for its lock to run out.
async function shutDown() {
  await worker.close();
  await connection.quit();
}
process.once("SIGINT", shutDown).once("SIGTERM", shutDown);
