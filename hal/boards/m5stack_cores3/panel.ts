// A CoreS3 has an ILI9342C, which the SDK sets up, or a later ILI9342E, whose registers differ.
import Ili9341 from "ili9341";
import { ESP32_LOG } from "../../esp32/log/log.js";
import { PANEL_WAKE, PanelBus, setUpAgain } from "../../esp32/panel-bus.js";

const PINS = Object.freeze({ select: 3, clock: 36, data: 37, dataOrCommand: 35 });
/** Only the E has these two. The first unlocks its other registers. */
const UNLOCK = Object.freeze([0xdd, 0x01] as const);
const POWER_6 = Object.freeze([0xcb, 0x1c] as const);
/** With 0x10 + n, the next command reads its parameter n. Until it is 0 again, writes go wrong. */
const READ_PARAMETER = 0xd9;

/** The manifest has the SDK's set-up make the screen with this. */
export default class Panel {
  constructor(options: object) {
    const isE = holdsWhatOnlyAnEHas();
    ESP32_LOG.write(`screen: taken for ILI9342${isE ? "E" : "C"}`);
    const driver = new Ili9341(options);
    if (isE) {
      setUpAgain(driver, [
        UNLOCK,
        // Timing, VCOM, supply voltages, and gamma for each polarity.
        [0xd5, 0x00],
        [0xb1, 0x22],
        [0xc8, 0x38],
        POWER_6,
        [0xc9, 0x1a],
        [0xca, 0x1a],
        [0xb7, 0x5a, 0x41, 0x11, 0x19],
        [0xe4, 4, 8, 17, 6, 18, 7, 58, 118, 71, 7, 15, 10, 17, 25, 5],
        [0xe5, 2, 3, 7, 6, 18, 7, 54, 95, 72, 6, 16, 12, 22, 20, 9],
        // 16 bits a pixel; blue first; inverted; awake; on.
        [0x3a, 0x55],
        [0x36, 0x08],
        [0x21],
        [PANEL_WAKE],
        [0x29],
      ]);
    }
    // biome-ignore lint/correctness/noConstructorReturn: the renderer needs the driver itself
    return driver;
  }
}

/** Controllers of this family count their first parameter as 0 or as 1, so both are tried. */
function holdsWhatOnlyAnEHas(): boolean {
  const bus = new PanelBus(PINS);
  const written = [UNLOCK, POWER_6];
  bus.write([READ_PARAMETER, 0]);
  for (const command of written) bus.write(command);
  const holds = [0x10, 0x11].some((index) =>
    written.every(([register, value]) => {
      bus.write([READ_PARAMETER, index]);
      return bus.read(register, 8) === value;
    }),
  );
  bus.write([READ_PARAMETER, 0]);
  bus.close();
  return holds;
}
