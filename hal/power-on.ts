import partitions from "embedded:storage/flash";
import Time from "time";
import Timer from "timer";
import { Handset } from "../src/handset.js";
import { SettingsStore } from "../src/settings-store.js";
import { PARTITION_BYTES } from "../src/wire/settings-copy.js";
import { TimerClock } from "./moddable/clock.js";
import { SDK_CRYPTO } from "./moddable/crypto.js";
import { NATIVE_DSP } from "./moddable/dsp.js";
import { openPartition } from "./moddable/partition.js";
import type { Board } from "./ports/board.js";
import type { Clock } from "./ports/clock.js";
import type { Provisioning } from "./provisioning.js";
import { SelfTest } from "./self-test.js";

/** The ports that differ from one board to the next. */
export type Parts = Omit<Board, "clock" | "crypto" | "dsp" | "flash">;

/** Starts the firmware on a board. The drivers' callbacks keep it alive from then on. */
export function powerOn(partsOf: (clock: Clock, provisioning: Provisioning) => Parts): void {
  const flash = openPartition(partitions, "settings", PARTITION_BYTES);
  const store = flash && new SettingsStore<Provisioning>(flash, SDK_CRYPTO);
  const provisioning = store?.root ?? {};
  const clock = new TimerClock(Time, Timer);
  const board = { ...partsOf(clock, provisioning), clock, crypto: SDK_CRYPTO, dsp: NATIVE_DSP };
  if (board.firmware) board.log?.write(`boot: firmware ${board.firmware.version}`);
  if (provisioning.settings) new Handset(board, provisioning.settings, store);
  // An update that cannot read the settings will never register, and a restart rolls it back.
  else if (board.firmware?.isOnTrial()) board.restart?.();
  else new SelfTest(board, store?.tooNew ? "Settings too new" : "Needs settings");
}
