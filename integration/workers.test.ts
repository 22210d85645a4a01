// Runs the examples of examples/workers as a user would, each in a process of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { text } from "node:stream/consumers";
import { Queue, QueueEvents } from "bullmq";
import { expect, onTestFinished, test, vi } from "vitest";
import { solve } from "../dist/index.js";
import { pendulum, simulate } from "../examples/workers/pendulum.js";
import { QUEUE } from "../examples/workers/redis.js";

const HOST = "127.0.0.1";
const PATIENCE = { timeout: 60_000, interval: 20 };

const alone = solve({ ...pendulum, evaluate: ({ x, f }) => f.set(simulate(x)) });
const expected = `${JSON.stringify(alone)}\n`;

/** Starts a process that does not outlive the test. */
function start(command, args) {
  const child = spawn(command, args, { stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

const example = (name, ...args) => start(process.execPath, [`examples/workers/${name}`, ...args]);

async function outputOf(child) {
  const [output, [status]] = await Promise.all([text(child.stdout), once(child, "exit")]);
  expect(status).toBe(0);
  return output;
}

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** A Redis server of the test's own, which saves nothing, and a view of its queue. */
async function startRedis() {
  const port = await freePort();
  const server = start("redis-server", ["--bind", HOST, "--port", `${port}`, "--save", ""]);
  await once(server, "spawn");
  let log = "";
  server.stdout.on("data", (data) => (log += data));
  await vi.waitFor(() => expect(log).toMatch(/ready to accept connections/i), PATIENCE);

  const connection = { host: HOST, port };
  const queue = new Queue(QUEUE, { connection });
  const events = new QueueEvents(QUEUE, { connection });
  onTestFinished(async () => void (await Promise.all([queue.close(), events.close()])));
  await events.waitUntilReady();
  return { url: `redis://${HOST}:${port}`, queue, events };
}

test("the pendulum is brought to rest at one radian", () => {
  const [angle, speed] = simulate(alone.x);
  expect(alone.status).toBe("optimal");
  expect(angle).toBeCloseTo(1, 5);
  expect(speed).toBeCloseTo(0, 5);
});

test("a thread pool gives the result of one thread", async () => {
  expect(await outputOf(example("threads.js"))).toBe(expected);
});

test("workers on a queue give it too, one job for each evaluation", async () => {
  const { url, events } = await startRedis();
  let completed = 0;
  events.on("completed", () => completed++);
  example("queue-worker.js", url);
  example("queue-worker.js", url);
  expect(await outputOf(example("queue.js", url))).toBe(expected);
  await vi.waitFor(() => expect(completed).toBe(alone.counts.evaluations), PATIENCE);
});

test("a worker that dies with a job in hand does not change the result", async () => {
  const { url, queue, events } = await startRedis();
  const stalled = [];
  events.on("stalled", ({ jobId }) => stalled.push(jobId));
  const doomed = example("queue-worker.js", url);
  const output = outputOf(example("queue.js", url));
  await new Promise((resolve) => events.on("completed", ({ jobId }) => +jobId >= 10 && resolve()));

  // Frozen, the worker cannot finish the job that it is seen to hold.
  const held = await vi.waitFor(async () => {
    doomed.kill("SIGSTOP");
    await new Promise((resolve) => setTimeout(resolve, 200));
    const [job] = await queue.getActive();
    doomed.kill(job ? "SIGKILL" : "SIGCONT");
    expect(job).toBeDefined();
    return job.id;
  }, PATIENCE);
  example("queue-worker.js", url);

  expect(await output).toBe(expected);
  expect(stalled).toContain(held);
});
