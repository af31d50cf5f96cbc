// The latest samples of a signal, for a filter. In its state a line is a head and then its samples
// twice over, so that the whole run always lies side by side.

const LINE_SAMPLES = 48;
export const LINE_LENGTH = 1 + 2 * LINE_SAMPLES;

/** Adds two samples to the line at `line`. Returns where the latest 48 now start, oldest first. */
export function pushPair(state: Int16Array, line: number, first: number, second: number): number {
  let head = (state[line] as number) & 62;
  if (head >= LINE_SAMPLES) head = 0;
  const at = line + 1 + head;
  state[at] = state[at + LINE_SAMPLES] = first;
  state[at + 1] = state[at + 1 + LINE_SAMPLES] = second;
  state[line] = head + 2;
  return at + 2;
}
