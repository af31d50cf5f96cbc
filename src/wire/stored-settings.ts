// Settings as a handset stores and fetches them: a version, a reference to the root, and parts.
// A part is JSON. In place of a list that may be long it has {"$list":[OFFSET,LENGTH]}, and at that
// offset is a reference to each item, so such a list stays in flash.
import type { Flash } from "../../hal/ports/flash.js";
import { readUint32 } from "./bytes.js";

export const SETTINGS_VERSION = 1;
export const ROOT_AT = 1;
/** A reference holds a part's offset above its length. */
export const REFERENCE_BYTES = 4;
export const LENGTH_BITS = 14;
export const LIST_MARK = "$list";

/** As many as take turns on a channel, so that a voice frame reads no flash. */
const RECENT_ITEMS = 6;

/** An array, or a list in flash. That may make an item afresh, so never compare items with ===. */
export interface List<Item> extends Iterable<Item> {
  readonly length: number;
  at(index: number): Item | undefined;
  find(test: (item: Item) => boolean): Item | undefined;
  findIndex(test: (item: Item) => boolean): number;
  some(test: (item: Item) => boolean): boolean;
}

/** The root of the settings that start at `start`. Undefined for another version, or no JSON. */
export function readSettings(flash: Flash, start: number): unknown {
  try {
    const head = flash.read(start, ROOT_AT + REFERENCE_BYTES);
    if (head[0] !== SETTINGS_VERSION) return undefined;
    return readPart(flash, start, readUint32(head, ROOT_AT));
  } catch {
    return undefined;
  }
}

/** Where the one item with this ID is, or -1. It is quick for an item that was used lately. */
export function indexOfUri(list: List<{ readonly uri: string }>, uri: string | undefined): number {
  const isIt = (item: { readonly uri: string }): boolean => item.uri === uri;
  const recent = list instanceof StoredList ? list.findRecent(isIt) : -1;
  return recent >= 0 ? recent : list.findIndex(isIt);
}

export function itemWithUri<Item extends { readonly uri: string }>(
  list: List<Item>,
  uri: string | undefined,
): Item | undefined {
  const index = indexOfUri(list, uri);
  return index < 0 ? undefined : list.at(index);
}

function readPart(flash: Flash, start: number, reference: number): unknown {
  const text = flash.text(start + (reference >>> LENGTH_BITS), reference % (1 << LENGTH_BITS));
  if (!text.includes(LIST_MARK)) return JSON.parse(text);
  return JSON.parse(text, (_key, value) => {
    const place = value?.[LIST_MARK];
    return place ? new StoredList(flash, start, place[0], place[1]) : value;
  });
}

class StoredList<Item> implements List<Item> {
  readonly length: number;
  readonly #flash: Flash;
  readonly #start: number;
  readonly #offset: number;
  readonly #recentIndexes: number[] = [];
  readonly #recentItems: Item[] = [];
  #kept = 0;

  constructor(flash: Flash, start: number, offset: number, length: number) {
    this.length = length;
    this.#flash = flash;
    this.#start = start;
    this.#offset = offset;
  }

  at(position: number): Item | undefined {
    const index = position < 0 ? position + this.length : position;
    if (!(index >= 0 && index < this.length)) return undefined;
    const recent = this.#recentIndexes.indexOf(index);
    if (recent >= 0) return this.#recentItems[recent];
    const item = this.#read(index);
    const place = this.#kept++ % RECENT_ITEMS;
    this.#recentIndexes[place] = index;
    this.#recentItems[place] = item;
    return item;
  }

  find(test: (item: Item) => boolean): Item | undefined {
    const index = this.findIndex(test);
    return index < 0 ? undefined : this.at(index);
  }

  findIndex(test: (item: Item) => boolean): number {
    for (let index = 0; index < this.length; index++) if (test(this.#read(index))) return index;
    return -1;
  }

  findRecent(test: (item: Item) => boolean): number {
    return this.#recentIndexes[this.#recentItems.findIndex(test)] ?? -1;
  }

  some(test: (item: Item) => boolean): boolean {
    return this.findIndex(test) >= 0;
  }

  /** No generator, whose prototype could not stay in flash. */
  [Symbol.iterator](): Iterator<Item> {
    let index = 0;
    return {
      next: () =>
        index < this.length ? { value: this.#read(index++) } : { done: true, value: undefined },
    };
  }

  #read(index: number): Item {
    const at = this.#start + this.#offset + REFERENCE_BYTES * index;
    const reference = readUint32(this.#flash.read(at, REFERENCE_BYTES), 0);
    return readPart(this.#flash, this.#start, reference) as Item;
  }
}
