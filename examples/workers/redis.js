// What the solver and its workers must agree on.
import { Redis } from "ioredis";

export const QUEUE = "pendulum";

/** Connects to the server that the command line names. */
export function connect() {
  const url = process.argv[2];
  if (!url?.match(/^rediss?:\/\//)) {
    console.error("Give the Redis server as an argument: redis://HOST:PORT");
    process.exit(2);
  }
  // BullMQ needs commands to wait for a lost connection to return.
  return new Redis(url, { maxRetriesPerRequest: null });
}
