// Sends the simulations to BullMQ workers on any machines, and prints the result as JSON.
//
//   node examples/workers/queue-worker.js redis://HOST:PORT    (as many as you like)
//   node examples/workers/queue.js redis://HOST:PORT
import { Queue, QueueEvents } from "bullmq";
import { solveAsync } from "sparse-sqp";
import { pendulum } from "./pendulum.js";
import { connect, QUEUE } from "./redis.js";

const connection = connect();
const queue = new Queue(QUEUE, {
  connection,
  // A job must outlive its end for a while, or a quick answer could be missed.
  defaultJobOptions: { removeOnComplete: { age: 60 }, removeOnFail: { age: 3600 } },
});
const events = new QueueEvents(QUEUE, { connection });
for (const emitter of [queue, events]) emitter.on("error", (error) => console.error(error.message));

async function evaluate({ x, f }) {
  const job = await queue.add("simulate", Array.from(x));
  const values = await job.waitUntilFinished(events);
  // JSON turns NaN and the infinities into null, which must not be read as zero.
  f.set(values.map((value) => value ?? NaN));
}

try {
  await events.waitUntilReady();
  const result = await solveAsync({ ...pendulum, evaluate }, { concurrency: pendulum.n });
  console.log(JSON.stringify(result));
} finally {
  await Promise.all([queue.close(), events.close()]);
  await connection.quit();
}
