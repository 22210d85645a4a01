#!/usr/bin/env node
import { ExitStatus, runCommand } from "./command.js";
import { catchInterrupt } from "./interrupts.js";

const { argv, stdout, stderr, env } = process;

// A reader that leaves early, as in `sqp model.nl | head`, is no failure of the run.
stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE" || process.exitCode === ExitStatus.BadInput) return;
  stderr.write(`sqp: Cannot write the output: ${error.message}\n`);
  process.exitCode = ExitStatus.BadInput;
});
// There is nowhere left to report this one.
stderr.on("error", () => undefined);

const status = await runCommand(argv.slice(2), { stdout, stderr, env, catchInterrupt });
process.exitCode ||= status;
