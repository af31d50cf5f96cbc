/** Keeps the screen on. A browser lets go of it whenever the page is hidden. */
export function keepAwake(): void {
  const hold = (): void => {
    if (!document.hidden) navigator.wakeLock?.request("screen").catch(() => {});
  };
  document.addEventListener("visibilitychange", hold);
  hold();
}
