import { type Flash, SECTOR_BYTES } from "../../hal/ports/flash.js";
import { ERASED } from "../../src/wire/settings-copy.js";

const UTF8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** NOR flash in memory. Only sectors that hold something take any. */
export class MemoryFlash implements Flash {
  readonly size: number;
  /** Bytes erased or written so far. */
  changed = 0;
  readonly #sectors = new Map<number, Uint8Array>();
  #cut: { readonly atChanged: number; readonly onCut: () => void } | undefined;
  #hasPower = true;

  constructor(size: number) {
    this.size = size;
  }

  read(offset: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length).fill(ERASED);
    this.#eachSector(offset, length, (index, from, done, count) => {
      const sector = this.#sectors.get(index);
      if (sector) bytes.set(sector.subarray(from, from + count), done);
    });
    return bytes;
  }

  text(offset: number, length: number): string {
    return UTF8.decode(this.read(offset, length));
  }

  erase(offset: number): boolean {
    if (offset % SECTOR_BYTES !== 0) throw new RangeError(`No sector starts at ${offset}.`);
    this.#eachSector(offset, SECTOR_BYTES, (index) => {
      const count = this.#allow(SECTOR_BYTES);
      if (count === SECTOR_BYTES) this.#sectors.delete(index);
      else this.#sectors.get(index)?.fill(ERASED, 0, count);
    });
    return this.#hasPower;
  }

  write(offset: number, bytes: Uint8Array): boolean {
    this.#eachSector(offset, bytes.length, (index, from, done, wanted) => {
      const sector = this.#sectors.get(index) ?? new Uint8Array(SECTOR_BYTES).fill(ERASED);
      this.#sectors.set(index, sector);
      const count = this.#allow(wanted);
      for (let at = 0; at < count; at++) {
        sector[from + at] = (sector[from + at] as number) & (bytes[done + at] as number);
      }
    });
    return this.#hasPower;
  }

  /** After this many more bytes are erased or written, nothing changes until `powerOn`. */
  cutPowerAfter(bytes: number, onCut: () => void = () => {}): void {
    this.#cut = { atChanged: this.changed + bytes, onCut };
  }

  powerOn(): void {
    this.#hasPower = true;
  }

  /** How many of these bytes change before the power goes. */
  #allow(wanted: number): number {
    if (!this.#hasPower) return 0;
    const cut = this.#cut;
    const count = cut ? Math.min(wanted, cut.atChanged - this.changed) : wanted;
    this.changed += count;
    if (cut && count < wanted) {
      this.#cut = undefined;
      this.#hasPower = false;
      cut.onCut();
    }
    return count;
  }

  #eachSector(
    offset: number,
    length: number,
    visit: (index: number, from: number, done: number, count: number) => void,
  ): void {
    if (!(offset >= 0 && offset + length <= this.size)) {
      throw new RangeError(`${length} bytes at ${offset} are outside the partition.`);
    }
    for (let done = 0; done < length; ) {
      const from = (offset + done) % SECTOR_BYTES;
      const count = Math.min(length - done, SECTOR_BYTES - from);
      visit(Math.floor((offset + done) / SECTOR_BYTES), from, done, count);
      done += count;
    }
  }
}
