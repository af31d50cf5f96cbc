import type { MenuView } from "../../hal/ports/display.js";
import type { Command } from "../command.js";
import { mayDeclare, URGENT_TYPES, type UrgentType } from "../floor/rank.js";
import type { Settings } from "../settings.js";
import { MAX_VOLUME } from "../voice/volume.js";
import type { Key } from "./keys.js";
import { isInPrivate, type Status } from "./status.js";

type Page = "Menu" | "Group" | "Volume" | "Call";

export type Choice = Command | { readonly do: "lock" };

/** Choosing an item gives a choice, opens a page, or with neither closes the menu. */
interface Item {
  readonly label: string;
  readonly gives?: Choice | Page;
}

/** A page may be as long as the fleet, so only the items in sight are made. */
interface Items {
  readonly length: number;
  at(index: number): Item | undefined;
}

const VISIBLE_ITEMS = 4;
const END_CALL: Item = Object.freeze({ label: "End call", gives: Object.freeze({ do: "hangUp" }) });
const URGENT_LABELS: Readonly<Record<UrgentType, readonly [declare: string, end: string]>> =
  Object.freeze({
    emergency: Object.freeze(["Emergency", "End emergency"] as const),
    "imminent-peril": Object.freeze(["Imminent peril", "End peril"] as const),
  });

/** The menu. Its items are made afresh from the status, so a closed menu costs no memory. */
export class Menu {
  readonly #settings: Settings;
  readonly #offersLock: boolean;
  #page: Page | undefined;
  #selected = 0;

  constructor(settings: Settings, offersLock = false) {
    this.#settings = settings;
    this.#offersLock = offersLock;
  }

  get isOpen(): boolean {
    return this.#page !== undefined;
  }

  close(): void {
    this.#page = undefined;
  }

  /** Closes if the item that the user is about to choose has turned into another. */
  follow(before: Status, after: Status): void {
    if (this.#page !== "Menu") return;
    const labelIn = (status: Status) => this.#mainItems(status)[this.#selected]?.label;
    if (labelIn(before) !== labelIn(after)) this.close();
  }

  key(key: Key, status: Status): Choice | undefined {
    if (this.#page === undefined) {
      if (key === "up" || key === "down") {
        return { do: "volume", level: status.volume + (key === "up" ? 1 : -1) };
      }
      this.#open("Menu", status);
      return undefined;
    }
    const items = this.#items(this.#page, status);
    if (key !== "menu") {
      this.#selected = (this.#selected + (key === "up" ? items.length - 1 : 1)) % items.length;
      return undefined;
    }
    const chosen = items.at(this.#selected)?.gives;
    this.close();
    if (typeof chosen !== "string") return chosen;
    this.#open(chosen, status);
    return undefined;
  }

  view(status: Status): MenuView | undefined {
    if (this.#page === undefined) return undefined;
    const first = this.#selected - (this.#selected % VISIBLE_ITEMS);
    const items = this.#items(this.#page, status);
    const length = Math.min(VISIBLE_ITEMS, items.length - first);
    return {
      title: this.#page,
      items: Array.from({ length }, (_, row) => items.at(first + row)?.label ?? ""),
      selected: this.#selected - first,
    };
  }

  #open(page: Page, status: Status): void {
    this.#page = page;
    const { groups } = this.#settings;
    if (page === "Group") {
      const current = groups.findIndex(({ name }) => name === status.group);
      this.#selected = Math.max(current, 0);
    } else this.#selected = page === "Volume" ? MAX_VOLUME - status.volume : 0;
  }

  #items(page: Page, status: Status): Items {
    const { groups, contacts } = this.#settings;
    switch (page) {
      case "Menu":
        return this.#mainItems(status);
      case "Group":
        return withBack(groups.length, (index) => {
          const group = groups.at(index)?.name ?? "";
          return { label: group, gives: { do: "select", group } };
        });
      case "Call":
        return withBack(contacts.length, (index) => {
          const user = contacts.at(index) ?? "";
          return { label: user, gives: { do: "call", user } };
        });
      case "Volume":
        // The loudest comes first, so that the up key means louder here too.
        return withBack(MAX_VOLUME + 1, (index) => {
          const level = MAX_VOLUME - index;
          return { label: volumeLabel(level), gives: { do: "volume", level } };
        });
    }
  }

  /** An item keeps its place whatever the status, so nothing moves under the user's finger. */
  #mainItems(status: Status): Item[] {
    const { callType, overridingOnly } = status;
    const { self, groups, contacts, server, mayChooseOverriding } = this.#settings;
    const items: Item[] = [];
    if (groups.length > 1) items.push({ label: "Group", gives: "Group" });
    items.push({ label: "Volume", gives: "Volume" });
    const mayCall = server !== undefined && contacts.length > 0;
    if (mayCall)
      items.push(isInPrivate(status) ? END_CALL : { label: "Private call", gives: "Call" });
    if (mayChooseOverriding) {
      const label = overridingOnly ? "Hear as usual" : "Overriding only";
      items.push({ label, gives: { do: "choose", overridingOnly: !overridingOnly } });
    }
    for (const type of URGENT_TYPES) {
      if (!mayDeclare(self, type)) continue;
      const [declare, end] = URGENT_LABELS[type];
      const gives: Choice = { do: "callType", callType: type === callType ? "normal" : type };
      items.push({ label: type === callType ? end : declare, gives });
    }
    if (this.#offersLock) items.push({ label: "Lock", gives: { do: "lock" } });
    // One who may not call can still be called. Only Close makes way for this.
    if (!mayCall && isInPrivate(status)) items.push(END_CALL);
    items.push({ label: "Close" });
    return items;
  }
}

function withBack(count: number, itemAt: (index: number) => Item): Items {
  return {
    length: count + 1,
    at: (index) => (index < count ? itemAt(index) : { label: "Back", gives: "Menu" }),
  };
}

export function volumeLabel(level: number): string {
  return level === 0 ? "Mute" : `Volume ${level}`;
}
