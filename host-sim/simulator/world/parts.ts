import type { Action } from "../scenario/scenario.js";
import type { Ears } from "./ears/ears.js";
import type { Scene } from "./judge.js";
import type { UserRadio } from "./user-radio.js";
import type { World } from "./world.js";

export interface Part {
  readonly world: World;
  readonly ears: Ears;
}

/**
 * Worlds that share no user, as one. Each is brought up to the present only when it is looked at,
 * so it runs for a while on end and stays in the processor's cache, as a whole fleet cannot.
 */
export class Parts implements Scene {
  nowMs = 0;
  readonly #parts: readonly Part[];
  readonly #byUser = new Map<string, Part>();
  readonly #users: readonly string[];

  /** @param users All of them, in the fleet's order. */
  constructor(parts: readonly Part[], users: Iterable<string>) {
    this.#parts = parts;
    this.#users = [...users];
    for (const part of parts) {
      for (const name of part.world.radios.keys()) this.#byUser.set(name, part);
    }
  }

  catchUp(): void {
    for (const { world } of this.#parts) world.advanceTo(this.nowMs);
  }

  apply(action: Action): void {
    const user = radioOf(action);
    if (user !== undefined) {
      this.#partOf(user).world.apply(action);
      return;
    }
    this.catchUp();
    for (const { world } of this.#parts) world.apply(action);
  }

  allRadios(): UserRadio[] {
    this.catchUp();
    return this.#users.map((name) => this.radio(name));
  }

  radio(name: string): UserRadio {
    return this.#partOf(name).world.radio(name);
  }

  callOf(name: string): string | undefined {
    return this.#partOf(name).world.callOf(name);
  }

  heardBy(name: string): string[] {
    return this.#partOf(name).ears.heardBy(name, this.nowMs);
  }

  close(): void {
    for (const { world } of this.#parts) world.close();
  }

  #partOf(name: string): Part {
    const part = this.#byUser.get(name);
    if (part === undefined) throw new Error(`There is no user named ${name}.`);
    if (part.world.nowMs < this.nowMs) part.world.advanceTo(this.nowMs);
    return part;
  }
}

/** Whose radio an action works. The others change the network, of which every part has a copy. */
export function radioOf(action: Action): string | undefined {
  const isNetwork = action.do === "move" || action.do === "roam" || action.do === "nat";
  return "user" in action && !isNetwork ? action.user : undefined;
}
