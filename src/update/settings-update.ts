import type { SettingsStore } from "../settings-store.js";
import { DIGEST_BYTES, MAX_SETTINGS_BYTES } from "../wire/settings-copy.js";
import { fromHex, toHex } from "../wire/text.js";
import type { Offer } from "../wire/update-packet.js";
import { MAX_TRIES, RETRY_AFTER_MS, type Service, type Update } from "./update.js";

/** Settings that reach the server as the old ones did have only to run this long. */
const SURVIVE_MS = 5000;
/** The network may have changed at last, so failed settings are tried when the old ones fail too. */
const LOST_MS = 30_000;
const MAX_DOUBLINGS = 5;

export class SettingsUpdate implements Update {
  readonly kind = "settings";
  readonly maxBytes = MAX_SETTINGS_BYTES;
  readonly #store: SettingsStore;
  #offer: Offer | undefined;
  /** Of the waiting settings. It is kept here since asking the store reads flash. */
  #failures: number;

  constructor(store: SettingsStore) {
    this.#store = store;
    this.#failures = store.failures;
  }

  get inUse(): string {
    return toHex(this.#store.inUse?.digest ?? new Uint8Array(0));
  }

  get isOnTrial(): boolean {
    return this.#store.onTrial;
  }

  get failed(): string | undefined {
    return this.#failures > 0 ? this.#waiting : undefined;
  }

  get #waiting(): string | undefined {
    return this.#store.waiting && toHex(this.#store.waiting.digest);
  }

  hasPassed(nowMs: number, { lastAtMs }: Service): boolean {
    return lastAtMs !== undefined || (!this.#store.changesRoute && nowMs >= SURVIVE_MS);
  }

  judge(verdict: "proven" | "failed"): void {
    this.#store.judge(verdict);
  }

  learn(offer: Offer | undefined): void {
    this.#offer = offer;
    if (this.#store.waiting && this.#waiting !== offer?.id) this.#store.dropWaiting();
  }

  wanted(): Offer | undefined {
    return this.#store.waiting ? undefined : this.#offer;
  }

  write({ id, length }: Offer, offset: number, piece: Uint8Array): boolean {
    this.#failures = 0;
    if (!this.#store.write(offset, piece)) return false;
    if (offset + piece.length < length) return true;
    const digest = fromHex(id);
    return digest?.length === DIGEST_BYTES && this.#store.commit(length, digest);
  }

  arm(nowMs: number, { lastAtMs }: Service): boolean {
    if (!this.#store.waiting) return false;
    const failures = this.#failures;
    if (failures === 0) return true;
    const lostAtMs =
      lastAtMs === undefined ? LOST_MS << Math.min(failures, MAX_DOUBLINGS) : lastAtMs + LOST_MS;
    const isDue = nowMs >= lostAtMs || (failures < MAX_TRIES && nowMs >= RETRY_AFTER_MS);
    if (isDue) this.#store.tryAgain();
    return isDue;
  }
}
