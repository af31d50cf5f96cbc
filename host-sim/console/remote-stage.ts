import type { Crypto } from "../../hal/ports/crypto.js";
import type { Place, Settings } from "../../src/settings.js";
import { rateOf } from "../../src/voice/rate.js";
import { SILENCE } from "../files/sound/sound.js";
import type { Fleet, User } from "../fleet/fleet.js";
import { userNamed } from "../fleet/names.js";
import { provisioningFor } from "../fleet/provisioning.js";
import type { NodeInfo } from "../simulator/report/run-record.js";
import type { Action } from "../simulator/scenario/scenario.js";
import { NODE_ENGINE } from "../simulator/world/engine.js";
import { Hop } from "../simulator/world/hop.js";
import { Medium } from "../simulator/world/medium.js";
import { membershipsOf } from "../simulator/world/memberships.js";
import type { Packet } from "../simulator/world/packet.js";
import { Scheduler } from "../simulator/world/scheduler.js";
import { SeededRandom } from "../simulator/world/seeded-random.js";
import { UserRadio } from "../simulator/world/user-radio.js";
import type { WorldObserver } from "../simulator/world/world-observer.js";
import { REAL_RANDOM } from "../sockets/node-ports.js";
import { DeskLink } from "./desk-link.js";
import type { Stage, StageOptions } from "./stage.js";

export interface Remote {
  /** The whole fleet, with its secrets. */
  readonly fleet: Fleet;
  readonly users: readonly User[];
  readonly server: Place;
  /** The address that its name had at the start. */
  readonly foundAt?: string;
}

/** Handsets on virtual boards that use a real server, each across a simulated radio hop. */
export class RemoteStage implements Stage {
  readonly radios = new Map<string, UserRadio>();
  readonly nodes: readonly NodeInfo[];
  readonly #scheduler = new Scheduler();
  readonly medium = new Medium(this.#scheduler, 1, { delayMs: 0 });
  readonly #hop = new Hop(new SeededRandom(1, "desk"));
  readonly #observers: readonly WorldObserver[];
  readonly #links: DeskLink[] = [];
  readonly #outOfRange = new Set<string>();
  /** From the server, and being handled. It is reported once it has been decrypted, if it can be. */
  #arriving: Packet | undefined;

  constructor(
    { fleet, users, server, foundAt = server.address }: Remote,
    { observers, crypto }: StageOptions,
  ) {
    const clock = this.#scheduler;
    const groups = membershipsOf(fleet);
    this.#observers = observers;
    for (const observer of observers) this.medium.observe(observer);
    this.nodes = [
      ...users.map(({ name, radio, priority }) => {
        return { name, kind: radio, priority, group: groups.get(name)?.[0]?.name };
      }),
      { name: "server", kind: "server" },
    ];
    for (const user of users) {
      const link = new DeskLink(user.name, foundAt, this.medium.attach(user.name), {
        nowMs: () => clock.nowMs(),
        soon: (event) => clock.at(clock.nowMs(), event),
        carry: (packet, arrive) => this.#carry(user.name, packet, arrive),
      });
      const own = { server, localPort: link.localPort };
      const radio = new UserRadio({
        ...{ user, clock, link, observers, voice: SILENCE, crypto: this.#watching(crypto) },
        rateHz: rateOf(fleet.codec),
        random: () => REAL_RANDOM,
        provisioning: provisioningFor(fleet, userNamed(fleet, user.name)),
        powerOn: (board, { settings }) =>
          NODE_ENGINE.powerOn(board, { ...(settings as Settings), ...own }),
      });
      this.#links.push(link);
      this.radios.set(user.name, radio);
    }
  }

  get nowMs(): number {
    return this.#scheduler.nowMs();
  }

  radio(name: string): UserRadio {
    return this.radios.get(name) as UserRadio;
  }

  advanceTo(untilMs: number): void {
    this.#scheduler.advanceTo(untilMs);
  }

  /** Takes the actions that a page can ask for. */
  apply(action: Action): void {
    for (const observer of this.#observers) observer.action?.(action, this.nowMs);
    if (action.do === "press" || action.do === "release") {
      this.radio(action.user)[action.do]();
    } else if ("button" in action || action.do === "gesture") {
      this.radio(action.user).work(action);
    } else if (action.do === "command") {
      this.radio(action.user).perform(action.command);
    } else if (action.do === "network") {
      this.medium.network = { ...this.medium.network, ...action.change };
    } else if (action.do === "cut" || action.do === "restore") {
      this.medium[action.do](action.users);
      for (const name of action.users)
        this.#outOfRange[action.do === "cut" ? "add" : "delete"](name);
    }
  }

  close(): void {
    for (const radio of this.radios.values()) radio.powerOff();
    for (const link of this.#links) link.close();
  }

  #carry(user: string, packet: Packet, arrive: () => void): void {
    const { network } = this.medium;
    const outgoing = packet.from === user;
    const lost = this.#outOfRange.has(user) || this.#hop.copies(network) === 0;
    if (outgoing) this.#reportArriving();
    if (outgoing || lost) for (const observer of this.#observers) observer.sent?.(packet);
    if (lost) return;
    this.#scheduler.at(this.#hop.arrivalMs(network, packet.atMs), () => {
      if (outgoing) this.#reportDelivered(packet);
      else this.#arriving = { ...packet, atMs: this.nowMs };
      arrive();
      this.#reportArriving();
    });
  }

  #reportArriving(): void {
    const packet = this.#arriving;
    if (packet === undefined) return;
    this.#arriving = undefined;
    for (const observer of this.#observers) observer.sent?.(packet);
    this.#reportDelivered(packet);
  }

  #reportDelivered(packet: Packet): void {
    for (const observer of this.#observers)
      observer.delivered?.(packet, packet.to ?? "", this.nowMs);
  }

  /** The message log reads what was last sealed, so a copy of each opened packet is sealed again. */
  #watching(crypto: Crypto): Crypto {
    return {
      ...crypto,
      aead: (key) => {
        const aead = crypto.aead(key);
        return {
          seal: (...sealing) => aead.seal(...sealing),
          open: (nonce, bytes, clearLength, length) => {
            if (!aead.open(nonce, bytes, clearLength, length)) return false;
            if (this.#arriving) aead.seal(nonce, bytes.slice(), clearLength, length);
            this.#reportArriving();
            return true;
          },
        };
      },
    };
  }
}
