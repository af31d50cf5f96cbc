import Digital from "embedded:io/digital";
import { RelayButton } from "../moddable/relay-button.js";
import type { Button } from "../ports/buttons.js";

/** A switch from a GPIO pin to ground, or to 3.3 V if it reads 1 when pressed. */
export function pinButton(pin: number, pressedLevel: 0 | 1 = 0): Button {
  const input: Digital = new Digital({
    pin,
    mode: pressedLevel === 0 ? Digital.InputPullUp : Digital.InputPullDown,
    edge: Digital.Rising | Digital.Falling,
    onReadable: () => button.set(input.read() === pressedLevel),
  });
  const button = new RelayButton(input.read() === pressedLevel);
  return button;
}
