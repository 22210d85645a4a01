#!/usr/bin/env node
// A signal is heard only while the event loop runs, which a long factorization or a large report
// prevents. So the command has a thread of its own, and this one is always free for Ctrl-C.
import { parentPort, Worker, workerData } from "node:worker_threads";
import { ExitStatus } from "./command.js";
import { interruptListener } from "./interrupts.js";
import { type Errand, runThread, Slot, type ThreadData } from "./thread.js";

function superviseThread(): void {
  const { stdout, stderr } = process;

  // A reader that leaves early, as in `sqp model.nl | head`, is no failure of the run.
  stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE" || process.exitCode === ExitStatus.BadInput) return;
    stderr.write(`sqp: Cannot write the output: ${error.message}\n`);
    process.exitCode = ExitStatus.BadInput;
  });
  // There is nowhere left to report this one.
  stderr.on("error", () => undefined);

  const shared = new Int32Array(new SharedArrayBuffer(Slot.Count * Int32Array.BYTES_PER_ELEMENT));
  const isTTY = { stdout: stdout.isTTY, stderr: stderr.isTTY };
  const data: ThreadData = { args: process.argv.slice(2), isTTY, shared };
  const thread = new Worker(new URL(import.meta.url), { workerData: data });
  const onInterrupt = interruptListener(() => thread.postMessage("stop"), quit);

  thread.on("message", (errand: Errand) => {
    if (errand.kind === "write") process[errand.stream].write(errand.text);
    else if (errand.kind === "catch-interrupt") process.on("SIGINT", onInterrupt);
    else process.exitCode ||= errand.status;
    Atomics.store(shared, Slot.Columns, stdout.columns || stderr.columns || 0);
    Atomics.store(shared, Slot.IsDone, 1);
    Atomics.notify(shared, Slot.IsDone);
  });
}

function quit(): void {
  // Exit waits for a thread that is inside a system call. A further Ctrl-C then ends even that.
  process.removeAllListeners("SIGINT");
  process.exit(ExitStatus.Interrupted);
}

if (parentPort) await runThread(parentPort, workerData as ThreadData);
else superviseThread();
