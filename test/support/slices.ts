/** Takes sliced work to its end, and counts the pauses. */
export function counted(work) {
  for (let pauses = 0; ; pauses++) {
    const { done, value } = work.next();
    if (done) return { value, pauses };
  }
}
