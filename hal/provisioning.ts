import type { Settings } from "../src/settings.js";
import { rateOf } from "../src/voice/rate.js";
import type { List } from "../src/wire/stored-settings.js";
import type { SampleRate } from "./ports/audio.js";

export interface WifiNetwork {
  readonly ssid: string;
  readonly password?: string;
}

/** One network, or several. */
export type Wifi = WifiNetwork | readonly WifiNetwork[];

export function networksOf(wifi: Wifi | undefined): readonly WifiNetwork[] {
  if (wifi === undefined) return [];
  return "ssid" in wifi ? [wifi] : wifi;
}

/** How to write, in the fonts' ASCII, each other letter that the fleet's names use. */
export interface Spelling {
  /** In ascending order. */
  readonly letters: List<string>;
  readonly ascii: List<string>;
}

/** All that one handset is told, by cable or over the air. It is kept in the settings partition. */
export interface Provisioning {
  /** Without them the board runs its self-test. */
  readonly settings?: Settings;
  /** Without one the handset uses ESP-NOW. */
  readonly wifi?: Wifi;
  readonly fullDuplex?: boolean;
  /** The cell is wired to the analogue pin of a board that has no gauge of its own. */
  readonly batteryGauge?: boolean;
  readonly spelling?: Spelling;
}

/** The rate of the audio port. The self-test is narrowband. */
export function rateFor({ settings }: Provisioning): SampleRate {
  return rateOf(settings?.codec ?? "pcmu");
}
