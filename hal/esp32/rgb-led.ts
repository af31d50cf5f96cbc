const open: (pin: number) => void = native("xs_keyup_rgb_led_open");
const write: (colour: number) => void = native("xs_keyup_rgb_led_write");

/** One WS2812, for `Led`. A board has at most one, and works as well if nothing is on the pin. */
export function rgbLed(pin: number): (colour: number) => void {
  open(pin);
  return write;
}
