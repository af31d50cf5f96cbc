import type { Battery } from "../../hal/ports/battery.js";
import type { Board } from "../../hal/ports/board.js";
import type { FirmwareSlots } from "../../hal/ports/firmware.js";
import type { Storage } from "../../hal/ports/storage.js";
import { decodeUtf8, encodeUtf8 } from "../wire/text.js";
import type { Offer } from "../wire/update-packet.js";
import { MAX_TRIES, RETRY_AFTER_MS, type Service, type Update } from "./update.js";

const MIN_BATTERY_PERCENT = 30;
/** Holds how often an image has been tried, in one byte, and then its ID. */
const RECORD = "firmware";

export class FirmwareUpdate implements Update {
  readonly kind = "firmware";
  readonly maxBytes: number;
  isOnTrial: boolean;
  readonly #slots: FirmwareSlots;
  readonly #storage: Storage;
  readonly #battery: Battery | undefined;
  #offer: Offer | undefined;
  /** The ID of what the other slot holds whole. */
  #fetched: string | undefined;
  #tried = "";
  #tries = 0;
  #retryAtMs = RETRY_AFTER_MS;

  constructor(slots: FirmwareSlots, { storage, battery }: Board) {
    this.maxBytes = slots.slotBytes;
    this.isOnTrial = slots.isOnTrial();
    this.#slots = slots;
    this.#storage = storage;
    this.#battery = battery;
    const record = storage.read(RECORD);
    if (record) [this.#tries, this.#tried] = [record[0] ?? 0, decodeUtf8(record, 1)];
  }

  get failed(): string | undefined {
    return this.#tries > 0 && !this.isOnTrial ? this.#tried : undefined;
  }

  hasPassed(_nowMs: number, { lastAtMs }: Service): boolean {
    return lastAtMs !== undefined;
  }

  judge(verdict: "proven" | "failed"): void {
    if (verdict === "failed") return;
    this.#slots.keep();
    this.isOnTrial = false;
    this.#note("", 0);
  }

  learn(offer: Offer | undefined): void {
    this.#offer = offer;
    if (this.#tries > 0 && offer?.id !== this.#tried) this.#note("", 0);
  }

  wanted(nowMs: number): Offer | undefined {
    const offer = this.#offer;
    if (!offer || offer.id === this.#fetched) return undefined;
    const tries = this.#triesOf(offer.id);
    const isDue = tries === 0 || (tries < MAX_TRIES && nowMs >= this.#retryAtMs);
    return isDue && this.#hasCharge() ? offer : undefined;
  }

  write({ id, length }: Offer, offset: number, piece: Uint8Array): boolean {
    const isWritten = this.#slots.write(offset, piece);
    this.#fetched = isWritten && offset + piece.length === length ? id : undefined;
    return isWritten;
  }

  /** Only what the server still offers is installed, and only while there is a server to pass by. */
  arm(nowMs: number, { lastAtMs }: Service): boolean {
    const id = this.#fetched;
    if (id === undefined || id !== this.#offer?.id || lastAtMs !== nowMs) return false;
    if (!this.#hasCharge()) return false;
    this.#fetched = undefined;
    this.#retryAtMs = nowMs + RETRY_AFTER_MS;
    // Without the record, an image that crashes would be fetched and tried for ever.
    return this.#note(id, this.#triesOf(id) + 1) && this.#slots.install();
  }

  #triesOf(id: string): number {
    return id === this.#tried ? this.#tries : 0;
  }

  /** A board with no gauge, or no battery in it, is taken to be on a supply. */
  #hasCharge(): boolean {
    return (this.#battery?.percent() ?? 100) >= MIN_BATTERY_PERCENT;
  }

  #note(id: string, tries: number): boolean {
    [this.#tried, this.#tries] = [id, tries];
    return this.#storage.write(RECORD, Uint8Array.of(tries, ...encodeUtf8(id)));
  }
}
