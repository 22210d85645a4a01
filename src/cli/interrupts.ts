/** Under npx one Ctrl-C can arrive twice, but sooner than a hand can press again. */
const ECHO_MS = 100;

/** A listener for SIGINT, which calls `stop` at the first Ctrl-C and `quit` at the next. */
export function interruptListener(
  stop: () => void,
  quit: () => void,
  now: () => number = () => performance.now(),
): () => void {
  let firstAt: number | undefined;
  return () => {
    if (firstAt === undefined) {
      firstAt = now();
      stop();
    } else if (now() - firstAt > ECHO_MS) quit();
  };
}
