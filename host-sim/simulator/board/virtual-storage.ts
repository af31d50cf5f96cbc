import type { Storage } from "../../../hal/ports/storage.js";

const MAX_KEY_LENGTH = 15;

/** Flash. Give the same one to the next board, and it has outlived a power cut. */
export class VirtualStorage implements Storage {
  readonly records = new Map<string, Uint8Array>();
  #tearAfterBytes: number | undefined;

  read(key: string): Uint8Array | undefined {
    return this.records.get(key)?.slice();
  }

  write(key: string, bytes: Uint8Array): boolean {
    if (key.length > MAX_KEY_LENGTH) throw new Error(`The storage key "${key}" is too long.`);
    const kept = this.#tearAfterBytes;
    this.#tearAfterBytes = undefined;
    this.records.set(key, Uint8Array.from(bytes).fill(0xff, kept ?? bytes.length));
    return kept === undefined;
  }

  /** The next write fails after this many bytes, and leaves the rest as erased flash. */
  tearNextWrite(afterBytes: number): void {
    this.#tearAfterBytes = afterBytes;
  }
}
