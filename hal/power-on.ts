import config from "mc/config";
import Time from "time";
import Timer from "timer";
import { Handset } from "../src/handset.js";
import { TimerClock } from "./moddable/clock.js";
import { SDK_CRYPTO } from "./moddable/crypto.js";
import { NATIVE_DSP } from "./moddable/dsp.js";
import type { Board } from "./ports/board.js";
import type { Clock } from "./ports/clock.js";
import type { Provisioning } from "./provisioning.js";
import { SelfTest } from "./self-test.js";

/** The ports that differ from one board to the next. */
export type Parts = Omit<Board, "clock" | "crypto" | "dsp">;

/** Starts the firmware on a board. The drivers' callbacks keep it alive from then on. */
export function powerOn(partsOf: (clock: Clock, provisioning: Provisioning) => Parts): void {
  const provisioning: Provisioning = config.keyup ?? {};
  const clock = new TimerClock(Time, Timer);
  const board = { ...partsOf(clock, provisioning), clock, crypto: SDK_CRYPTO, dsp: NATIVE_DSP };
  if (provisioning.settings) new Handset(board, provisioning.settings);
  else new SelfTest(board);
}
