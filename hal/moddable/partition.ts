import { type Flash, SECTOR_BYTES } from "../ports/flash.js";

/** `embedded:storage/flash`. Every call throws when it fails. */
export interface PartitionDriver {
  read(byteLength: number, offset: number): ArrayBuffer;
  write(bytes: Uint8Array, offset: number): void;
  /** The driver takes a missing `end` for 0. */
  eraseBlock(start: number, end: number): void;
  status(): { readonly size: number };
}

export interface Partitions {
  open(options: { path: string }): PartitionDriver;
}

/** Undefined if the partition table has none of this name and size. */
export function openPartition(all: Partitions, path: string, size: number): Flash | undefined {
  try {
    const driver = all.open({ path });
    return driver.status().size >= size ? new Partition(driver) : undefined;
  } catch {
    return undefined;
  }
}

class Partition implements Flash {
  readonly #driver: PartitionDriver;

  constructor(driver: PartitionDriver) {
    this.#driver = driver;
  }

  read(offset: number, length: number): Uint8Array {
    return new Uint8Array(this.#driver.read(length, offset));
  }

  text(offset: number, length: number): string {
    const xs = String as unknown as { fromArrayBuffer(utf8: ArrayBuffer): string };
    return xs.fromArrayBuffer(this.#driver.read(length, offset));
  }

  erase(offset: number): boolean {
    const block = offset / SECTOR_BYTES;
    return succeeds(() => this.#driver.eraseBlock(block, block + 1));
  }

  write(offset: number, bytes: Uint8Array): boolean {
    return succeeds(() => this.#driver.write(bytes, offset));
  }
}

function succeeds(act: () => void): boolean {
  try {
    act();
    return true;
  } catch {
    return false;
  }
}
