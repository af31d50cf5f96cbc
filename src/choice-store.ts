import type { Storage } from "../hal/ports/storage.js";
import { type Choices, decodeRecord, encodeRecord } from "./wire/stored-choices.js";

/**
 * Keeps the volume, the group and a declared emergency. Writes alternate between two records, so a
 * power cut during one leaves the other whole.
 */
export class ChoiceStore {
  /** Later firmware wrote the newest record. It is left as it is, for that firmware to find. */
  readonly tooNew: boolean;
  readonly #storage: Storage;
  #counter: number;
  #saved: Choices | undefined;

  constructor(storage: Storage) {
    this.#storage = storage;
    const [even, odd] = [0, 1].map((counter) => {
      const bytes = storage.read(keyFor(counter));
      const record = bytes && decodeRecord(bytes);
      return record && keyFor(record.counter) === keyFor(counter) ? record : undefined;
    });
    const oddIsNewer = odd && (!even || ((odd.counter - even.counter) & 0xff) < 0x80);
    const newest = oddIsNewer ? odd : even;
    this.#counter = newest?.counter ?? 0xff;
    this.#saved = newest?.choices;
    this.tooNew = newest !== undefined && newest.choices === undefined;
  }

  get saved(): Choices | undefined {
    return this.#saved;
  }

  /** False if the choices will not survive a power cut. */
  save(choices: Choices): boolean {
    const { volume, callType, group } = choices;
    const saved = this.#saved;
    if (volume === saved?.volume && callType === saved.callType && group === saved.group)
      return true;
    const counter = (this.#counter + 1) & 0xff;
    if (this.tooNew || !this.#storage.write(keyFor(counter), encodeRecord(counter, choices))) {
      return false;
    }
    this.#counter = counter;
    this.#saved = choices;
    return true;
  }
}

function keyFor(counter: number): string {
  return `choices${counter & 1}`;
}
