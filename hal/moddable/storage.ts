import type { Storage } from "../ports/storage.js";
import type { PreferenceDriver } from "./drivers.js";

const DOMAIN = "keyup";

/** Records in the ESP32's NVS partition, which flashing new firmware leaves alone. */
export class PreferenceStorage implements Storage {
  readonly #preference: PreferenceDriver;

  constructor(preference: PreferenceDriver) {
    this.#preference = preference;
  }

  read(key: string): Uint8Array | undefined {
    try {
      const value = this.#preference.get(DOMAIN, key);
      return value instanceof ArrayBuffer ? new Uint8Array(value) : undefined;
    } catch {
      return undefined;
    }
  }

  write(key: string, bytes: Uint8Array): boolean {
    try {
      this.#preference.set(DOMAIN, key, new Uint8Array(bytes).buffer);
      return true;
    } catch {
      return false;
    }
  }
}
