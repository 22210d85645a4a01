#!/usr/bin/env node
import { runCommand } from "./command.js";

// A reader that leaves early, as in `sqp model.nl | head`, is no failure of the run.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") return;
  process.stderr.write(`sqp: Cannot write the output: ${error.message}\n`);
  process.exitCode = 1;
});

process.exitCode = runCommand(process.argv.slice(2), process.stdout, process.stderr);
