/** A click can be over before a touch screen has been read, and a finger cannot. */
const SHORTEST_MS = 40;

/** Makes a button of the page into one of a handset's keys, which can be held. */
export function holdable(
  button: HTMLElement,
  signal: AbortSignal,
  onChange: (down: boolean) => void,
): void {
  let downAtMs: number | undefined;
  let releasing: number | undefined;
  const press = (): void => {
    clearTimeout(releasing);
    if (downAtMs !== undefined) return;
    downAtMs = performance.now();
    onChange(true);
  };
  const release = (): void => {
    if (downAtMs === undefined) return;
    clearTimeout(releasing);
    releasing = setTimeout(
      () => {
        downAtMs = undefined;
        onChange(false);
      },
      downAtMs + SHORTEST_MS - performance.now(),
    );
  };
  button.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    button.setPointerCapture(event.pointerId);
    press();
  });
  for (const type of ["pointerup", "pointercancel"]) button.addEventListener(type, release);
  button.addEventListener("contextmenu", (event) => event.preventDefault());
  for (const type of ["keydown", "keyup"] as const) {
    button.addEventListener(type, (event) => {
      if (event.key !== " " && event.key !== "Enter") return;
      event.preventDefault();
      if (type === "keyup") release();
      else if (!event.repeat) press();
    });
  }
  // A screen reader clicks with neither a pointer nor a key.
  button.addEventListener("click", ({ detail }) => {
    if (detail > 0) return;
    press();
    release();
  });
  button.addEventListener("blur", release);
  addEventListener("blur", release, { signal });
}
