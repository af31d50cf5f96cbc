import type { Flash } from "../../../hal/ports/flash.js";
import type { Provisioning } from "../../../hal/provisioning.js";
import { SettingsStore } from "../../../src/settings-store.js";
import { InputError } from "../../files/input-error.js";
import { packSettings, unpacked } from "../../fleet/pack-settings.js";
import type { MemoryFlash } from "../../sockets/memory-flash.js";
import { NODE_CRYPTO } from "../../sockets/node-crypto.js";
import { flashHolding } from "../../sockets/settings-flash.js";

/** A handset's settings partition, from the day that it is flashed. */
export class VirtualSettings {
  /** Undefined if the settings can never change: without a key, or too large for a board. */
  readonly flash: MemoryFlash | undefined;
  readonly #flashed: Provisioning;
  readonly #flashedBytes: number | undefined;

  constructor(flashed: Provisioning) {
    this.#flashed = flashed;
    try {
      if (flashed.settings?.key !== undefined) this.flash = flashHolding(packSettings(flashed));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    this.#flashedBytes = this.flash?.changed;
  }

  /** Those that the firmware will choose at this power-on. It makes the note of that itself. */
  powerOn(): Provisioning {
    const { flash } = this;
    flash?.powerOn();
    if (!flash || flash.changed === this.#flashedBytes) return this.#flashed;
    const readOnly: Flash = {
      read: flash.read.bind(flash),
      text: flash.text.bind(flash),
      erase: () => false,
      write: () => false,
    };
    const { root } = new SettingsStore<Provisioning>(readOnly, NODE_CRYPTO);
    if (!root) throw new Error("The handset has lost both copies of its settings.");
    return unpacked(root);
  }
}
