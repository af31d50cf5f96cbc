// What the controls put on the screen, over the handset's state.
import type { Screen } from "../../hal/ports/display.js";

const RED = 0xc21f1f;
const WHITE = 0xffffff;

export function askingToHold(screen: Screen): Screen {
  const lines = ["Keep holding"];
  return { ...screen, colour: RED, ink: WHITE, headline: "EMERGENCY?", lines, menu: undefined };
}

/** Whatever else there is to say comes before how to unlock. */
export function locked(screen: Screen): Screen {
  if (screen.shows !== "idle" || screen.lines.length > 0) {
    return { ...screen, badges: [...screen.badges, "LOCKED"] };
  }
  return { ...screen, headline: "LOCKED", lines: ["To unlock, tap each", "key, left to right"] };
}
