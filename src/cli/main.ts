#!/usr/bin/env node
import { ExitStatus, runCommand } from "./command.js";

const { stdout, stderr, env } = process;

// A reader that leaves early, as in `sqp model.nl | head`, is no failure of the run.
stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE" || process.exitCode === ExitStatus.BadInput) return;
  stderr.write(`sqp: Cannot write the output: ${error.message}\n`);
  process.exitCode = ExitStatus.BadInput;
});
// There is nowhere left to report this one.
stderr.on("error", () => undefined);

function catchInterrupt(): AbortSignal {
  const controller = new AbortController();
  // Not `once`: under npx, one Ctrl-C can arrive twice.
  process.on("SIGINT", () => controller.abort());
  return controller.signal;
}

const status = await runCommand(process.argv.slice(2), { stdout, stderr, env, catchInterrupt });
process.exitCode ||= status;
