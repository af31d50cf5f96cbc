import type { Crypto } from "../hal/ports/crypto.js";
import { type Flash, SECTOR_BYTES } from "../hal/ports/flash.js";
import type { Settings } from "./settings.js";
import {
  COPY_BYTES,
  ERASED,
  encodeHeader,
  NOTES_AT,
  PROVEN_AT,
  SETTINGS_AT,
  type WholeCopy,
  wholeCopies,
  wholeCopyAt,
} from "./wire/settings-copy.js";
import { readSettings } from "./wire/stored-settings.js";

/** What the firmware proper needs of the stored settings. The rest is for the board. */
export interface Stored {
  readonly settings?: Settings;
  readonly wifi?: unknown;
}

/** The notes on a copy that is not yet proven, a byte each. */
const STARTED = 0x53;
const FAILED = 0x46;
const AGAIN = 0x41;
const MAX_NOTES = 1024;
/** A trial that ends without a verdict may have been a power cut, or may have been a crash. */
const FIRST_STARTS = 3;

/**
 * The two copies of the settings. New ones are written over the copy that is not in use, header
 * last, so a power cut leaves the old or the new. They are on trial until they are proven.
 */
export class SettingsStore<Root extends Stored = Stored> {
  /** Undefined if no copy is whole and of this firmware's version. */
  readonly root: Root | undefined;
  readonly inUse: WholeCopy | undefined;
  /** Later firmware wrote the only settings that are whole. */
  readonly tooNew: boolean;
  /** Whether the settings on trial reach the server in another way than the proven ones. */
  readonly changesRoute: boolean = false;
  /** A newer copy than the one in use. */
  waiting: WholeCopy | undefined;
  onTrial = false;
  readonly #flash: Flash;
  readonly #crypto: Crypto;
  #sequence = 0;

  /** Chooses the settings to start with. */
  constructor(flash: Flash, crypto: Crypto) {
    this.#flash = flash;
    this.#crypto = crypto;
    const whole = wholeCopies(crypto, flash);
    const [newer, older] = whole.flatMap((copy) => {
      const root = readSettings(flash, copy.start + SETTINGS_AT) as Root | undefined;
      return root ? { copy, root } : [];
    });
    let chosen = newer;
    if (newer && older && !newer.copy.proven) {
      this.onTrial = this.#notesOn(newer.copy).starts > 0;
      if (this.onTrial) {
        this.#note(newer.copy, STARTED);
        this.changesRoute = routeOf(newer.root) !== routeOf(older.root);
      } else [chosen, this.waiting] = [older, newer.copy];
    }
    this.root = chosen?.root;
    this.inUse = chosen?.copy;
    this.tooNew = chosen === undefined && whole.length > 0;
    this.#sequence = whole[0]?.sequence ?? 0;
  }

  /** How often the waiting settings have been given up. 0 if the next start will try them. */
  get failures(): number {
    const notes = this.waiting && this.#notesOn(this.waiting);
    return !notes || notes.starts > 0 ? 0 : notes.retries + 1;
  }

  /** Ends the trial. After a failure, the next start has the proven settings. */
  judge(verdict: "proven" | "failed"): void {
    if (!this.onTrial || !this.inUse) return;
    if (verdict === "failed") this.#note(this.inUse, FAILED);
    else this.onTrial = !this.#flash.write(this.inUse.start + PROVEN_AT, Uint8Array.of(0));
  }

  /** Lets the next start try the waiting settings once more. */
  tryAgain(): void {
    if (this.waiting) this.#note(this.waiting, AGAIN);
  }

  /** Spoils the copy that is not in use. Never call it on trial, when that is the proven one. */
  dropWaiting(): boolean {
    this.waiting = undefined;
    return this.#flash.erase(this.#spare) && this.#flash.erase(this.#spare + NOTES_AT);
  }

  /** Adds the next piece of new settings. The first is at offset 0. */
  write(offset: number, bytes: Uint8Array): boolean {
    if (offset === 0 && !this.dropWaiting()) return false;
    const start = this.#spare + SETTINGS_AT + offset;
    const firstNew = Math.ceil(start / SECTOR_BYTES) * SECTOR_BYTES;
    for (let sector = firstNew; sector < start + bytes.length; sector += SECTOR_BYTES) {
      if (!this.#flash.erase(sector)) return false;
    }
    return this.#flash.write(start, bytes);
  }

  /** Makes what was written the waiting settings, if it reads back whole and this firmware can read it. */
  commit(length: number, digest: Uint8Array): boolean {
    if (!readSettings(this.#flash, this.#spare + SETTINGS_AT)) return false;
    const header = encodeHeader(this.#crypto, { sequence: ++this.#sequence, length, digest });
    this.#flash.write(this.#spare, header);
    this.waiting = wholeCopyAt(this.#crypto, this.#flash, this.#spare);
    return this.waiting !== undefined;
  }

  get #spare(): number {
    return this.inUse?.start === 0 ? COPY_BYTES : 0;
  }

  /** `starts` is how many more times the copy may be started. A torn note counts for nothing. */
  #notesOn({ start }: WholeCopy): { starts: number; retries: number; count: number } {
    const state = { starts: FIRST_STARTS, retries: 0, count: 0 };
    for (const note of this.#flash.read(start + NOTES_AT, MAX_NOTES)) {
      if (note === ERASED) break;
      state.count++;
      if (note === STARTED) state.starts--;
      else if (note === FAILED) state.starts = 0;
      else if (note === AGAIN) {
        state.starts = 1;
        state.retries++;
      }
    }
    return state;
  }

  #note(copy: WholeCopy, note: number): void {
    const { count } = this.#notesOn(copy);
    const at = copy.start + NOTES_AT;
    if (count < MAX_NOTES) this.#flash.write(at + count, Uint8Array.of(note));
    else if (this.#flash.erase(at)) this.#flash.write(at, Uint8Array.of(FAILED, note));
  }
}

/** All that decides whether a handset can register. */
function routeOf({ wifi, settings }: Stored): string {
  const { server, sip, self, password } = settings ?? {};
  return JSON.stringify([wifi, server, sip, self?.uri, password]);
}
