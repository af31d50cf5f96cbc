// An AtomS3R has a GC9107, which the SDK sets up, or since May 2026 an ST7735S.

import Ili9341 from "ili9341";
import Timer from "timer";
import { ESP32_LOG } from "../../esp32/log/log.js";
import {
  output,
  PANEL_SETTLE_MS,
  PANEL_WAKE,
  PanelBus,
  setUpAgain,
} from "../../esp32/panel-bus.js";
import type { PanelDriver } from "../../moddable/drivers.js";

const PINS = Object.freeze({ select: 14, clock: 15, data: 21, dataOrCommand: 42 });
const RESET_PIN = 48;
const READ_ID = 0x04;
/** The first two bytes of an ST7735S's ID, of which there are two. */
const ST7735_IDS = Object.freeze([0x7c89, 0x8376]);
/** Where the ST7735S's picture starts in its memory, less the 32 rows that the driver adds. */
const FIRST_COLUMN = 2;
const FIRST_ROW = 3 - 32;

/** The manifest has the SDK's set-up make the screen with this. */
export default class Panel {
  constructor(options: object) {
    const id = readId();
    const isSt7735 = ST7735_IDS.includes(id >> 8);
    ESP32_LOG.write(`screen: ID ${id.toString(16)}, taken for ${isSt7735 ? "ST7735S" : "GC9107"}`);
    const driver = new Ili9341(options);
    // biome-ignore lint/correctness/noConstructorReturn: the renderer needs the driver itself
    return isSt7735 ? asSt7735(driver) : driver;
  }
}

function readId(): number {
  const reset = output(RESET_PIN, 0);
  Timer.delay(2);
  reset.write(1);
  Timer.delay(PANEL_SETTLE_MS);
  const bus = new PanelBus(PINS);
  // One bit that means nothing comes before the three bytes.
  const id = bus.read(READ_ID, 25) & 0xffffff;
  bus.close();
  reset.close();
  return id;
}

/** The driver's offsets are fixed when it is compiled, so the renderer gets a stand-in. */
function asSt7735(driver: PanelDriver): object {
  setUpAgain(driver, [
    [PANEL_WAKE],
    // Frame rate, column inversion, supply voltages and VCOM.
    [0xb1, 0x01, 0x2c, 0x2d],
    [0xb4, 0x07],
    [0xc0, 0xa2, 0x02, 0x84],
    [0xc1, 0xc5],
    [0xc2, 0x0a, 0x00],
    [0xc5, 0x0e],
    // 16 bits a pixel; turned by 180°, with blue first; inverted; on.
    [0x3a, 0x05],
    [0x36, 0xc8],
    [0x21],
    [0x29],
  ]);
  const { width, height, pixelFormat } = driver;
  return {
    width,
    height,
    pixelFormat,
    begin: (x: number, y: number, columns: number, rows: number) =>
      driver.begin(x + FIRST_COLUMN, y + FIRST_ROW, columns, rows),
    send: driver.send.bind(driver),
    end: driver.end.bind(driver),
  };
}
