// The command's side of its own thread. The main thread does for it all that needs the process.
import type { MessagePort } from "node:worker_threads";
import { runCommand } from "./command.js";
import type { Output } from "./progress.js";

type Stream = "stdout" | "stderr";

export type Errand =
  | { readonly kind: "write"; readonly stream: Stream; readonly text: string }
  | { readonly kind: "catch-interrupt" }
  | { readonly kind: "end"; readonly status: number };

/** The places in the memory that the two threads share. */
export const enum Slot {
  IsDone,
  /** The width of the terminal, which may change during a run. */
  Columns,
  Count,
}

export interface ThreadData {
  readonly args: string[];
  readonly isTTY: Readonly<Record<Stream, boolean>>;
  readonly shared: Int32Array;
}

/** Runs the command. Any message from the main thread is a Ctrl-C. */
export async function runThread(
  port: MessagePort,
  { args, isTTY, shared }: ThreadData,
): Promise<void> {
  // Waiting keeps the output in order with the files, and bounds the queue.
  const send = (errand: Errand): void => {
    Atomics.store(shared, Slot.IsDone, 0);
    port.postMessage(errand);
    while (Atomics.load(shared, Slot.IsDone) === 0) Atomics.wait(shared, Slot.IsDone, 0);
  };
  const output = (stream: Stream): Output => ({
    write: (text) => send({ kind: "write", stream, text }),
    isTTY: isTTY[stream],
    get columns(): number {
      return Atomics.load(shared, Slot.Columns);
    },
  });
  const catchInterrupt = (): AbortSignal => {
    const controller = new AbortController();
    port.once("message", () => controller.abort());
    send({ kind: "catch-interrupt" });
    return controller.signal;
  };
  const streams = { stdout: output("stdout"), stderr: output("stderr") };
  const status = await runCommand(args, { ...streams, env: process.env, catchInterrupt });
  send({ kind: "end", status });
  port.close();
}
