/** Under npx one Ctrl-C can arrive twice, but sooner than a hand can press again. */
const ECHO_MS = 100;

/** A signal that the first Ctrl-C aborts. The next finds no handler, and so ends the process. */
export function catchInterrupt(): AbortSignal {
  const controller = new AbortController();
  const onInterrupt = (): void => {
    // A timer would not fire while the stopped run writes its files, which may take long or hang.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ECHO_MS);
    process.off("SIGINT", onInterrupt);
    controller.abort();
  };
  process.on("SIGINT", onInterrupt);
  return controller.signal;
}
