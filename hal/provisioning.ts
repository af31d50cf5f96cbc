import type { Settings } from "../src/settings.js";

export interface WifiNetwork {
  readonly ssid: string;
  readonly password?: string;
}

/** How to write, in the fonts' ASCII, each other letter that the fleet's names use. */
export interface Spelling {
  readonly letters: readonly string[];
  readonly ascii: readonly string[];
}

/** What `keyup flash` builds into one handset, as `config.keyup`. It stays in flash. */
export interface Provisioning {
  /** Without them the board runs its self-test. */
  readonly settings?: Settings;
  /** Without one the handset uses ESP-NOW. */
  readonly wifi?: WifiNetwork;
  readonly fullDuplex?: boolean;
  readonly spelling?: Spelling;
}
