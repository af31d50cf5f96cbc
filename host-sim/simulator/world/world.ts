import type { Crypto } from "../../../hal/ports/crypto.js";
import type { Endpoint } from "../../../hal/ports/link.js";
import type { Settings } from "../../../src/settings.js";
import { rateOf } from "../../../src/voice/rate.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import { provisioningFor, spellingOf } from "../../fleet/provisioning.js";
import { NODE_CRYPTO } from "../../sockets/node-crypto.js";
import type { VirtualBoard } from "../board/virtual-board.js";
import type { NodeInfo } from "../report/run-record.js";
import type { Action, Network, VoiceSource } from "../scenario/scenario.js";
import { type Engine, type Firmware, NODE_ENGINE } from "./engine.js";
import { Infrastructure } from "./infrastructure.js";
import { powerOnLmr } from "./lmr-firmware.js";
import { Medium } from "./medium.js";
import { type Memberships, membershipsOf } from "./memberships.js";
import { Scheduler } from "./scheduler.js";
import { SeededRandom } from "./seeded-random.js";
import { UserRadio } from "./user-radio.js";
import { soundOf, voicesOf } from "./voices.js";
import type { WorldObserver } from "./world-observer.js";

/** A `Scenario` fits. */
export interface Setting {
  readonly fleet: Fleet;
  readonly seed: number;
  readonly network?: Partial<Network>;
  readonly voices?: ReadonlyMap<string, VoiceSource>;
}

export interface WorldOptions {
  readonly observers?: readonly WorldObserver[];
  readonly engine?: Engine;
  readonly crypto?: Crypto;
  /** The users whose radios are here, if not all. The others only keep their addresses. */
  readonly only?: ReadonlySet<string>;
}

/** A whole fleet on one medium in virtual time. Every node powers on as the world is made. */
export class World {
  readonly scheduler = new Scheduler();
  readonly medium: Medium;
  readonly infrastructure: Infrastructure;
  readonly #fleet: Fleet;
  readonly #memberships: Memberships;
  readonly #engine: Engine;
  readonly #observers: readonly WorldObserver[];
  readonly #radios = new Map<string, UserRadio>();

  constructor({ fleet, seed, network, voices }: Setting, options: WorldOptions = {}) {
    const { observers = [], engine = NODE_ENGINE, crypto = NODE_CRYPTO } = options;
    const clock = this.scheduler;
    this.#fleet = fleet;
    this.#memberships = membershipsOf(fleet);
    this.#engine = engine;
    this.#observers = observers;
    this.medium = new Medium(clock, seed, network);
    for (const observer of observers) this.medium.observe(observer);
    this.infrastructure = new Infrastructure({
      ...{ fleet, seed, clock, crypto, observers, medium: this.medium },
      onRadio: (name, shows, position, group) =>
        this.radio(name).setChannelState(group, shows, position),
    });
    const rateHz = rateOf(fleet.codec);
    const spelling = spellingOf(fleet);
    const allVoices = voicesOf(fleet, voices);
    for (const user of fleet.users.values()) {
      const link = this.medium.attach(user.name);
      if (options.only?.has(user.name) === false) continue;
      const radio = new UserRadio({
        ...{ user, clock, crypto, observers, rateHz, link },
        setDozing: (isDozing) => this.medium.setDozing(user.name, isDozing),
        voice: soundOf(allVoices.get(user.name) as VoiceSource, user.name, rateHz),
        random: (powerOns) => new SeededRandom(seed, "user", user.name, powerOns),
        provisioning: user.radio === "handset" ? provisioningFor(fleet, user, spelling) : undefined,
        powerOn: (board, { settings }) => this.#powerOn(user, board, settings),
      });
      this.#radios.set(user.name, radio);
      if (user.radio === "lmr") radio.setState("idle", undefined);
    }
    this.infrastructure.start("server");
    this.infrastructure.start("iwf");
  }

  get nowMs(): number {
    return this.scheduler.nowMs();
  }

  /** By name, in the fleet's order. */
  get radios(): ReadonlyMap<string, UserRadio> {
    return this.#radios;
  }

  get nodes(): NodeInfo[] {
    const users = [...this.#fleet.users.values()].map(({ name, radio, priority }) => {
      return { name, kind: radio, priority, group: this.#memberships.get(name)?.[0]?.name };
    });
    return [...users, ...this.infrastructure.nodes];
  }

  radio(name: string): UserRadio {
    const radio = this.#radios.get(name);
    if (radio === undefined) throw new Error(`There is no user named ${name}.`);
    return radio;
  }

  /** The group that a user has selected, or the other party of a private call. */
  callOf(name: string): string | undefined {
    const { board, firmware } = this.radio(name);
    return board.screen?.title ?? firmware.channel;
  }

  /** The outcome does not depend on how the time is cut into steps. */
  advanceTo(untilMs: number): void {
    this.scheduler.advanceTo(untilMs);
    for (const radio of this.#radios.values()) radio.board.audio.catchUp();
  }

  /** Expectations change nothing; `judge` checks them. */
  apply(action: Action): void {
    // What an earlier action left due at this instant comes first, however the caller steps.
    this.scheduler.advanceTo(this.nowMs);
    for (const observer of this.#observers) observer.action?.(action, this.nowMs);
    const { medium } = this;
    switch (action.do) {
      case "press":
        this.radio(action.user).press(action.say);
        break;
      case "release":
        this.radio(action.user).release();
        break;
      case "command":
        this.radio(action.user).perform(action.command);
        break;
      case "tap":
      case "hold":
      case "letGo":
      case "gesture":
        this.radio(action.user).work(action);
        break;
      case "drift":
        this.radio(action.user).setDrift(action.ppm);
        break;
      case "battery":
        this.radio(action.user).batteryPercent = action.percent;
        break;
      case "freeze":
        this.radio(action.user).freeze(action.forMs);
        break;
      case "restart":
        this.radio(action.user).restart();
        break;
      case "restartNode":
        this.infrastructure.start(action.node);
        break;
      case "cut":
      case "restore":
        medium[action.do](action.users);
        break;
      case "block":
      case "unblock":
        medium[action.do](action.from, action.to);
        break;
      case "move":
        medium.move(action.user, action.position);
        break;
      case "stall":
        medium.stall(action.forMs);
        break;
      case "gateway":
        for (const { habits } of this.infrastructure.systems) habits.change(action.change);
        break;
      case "roam":
        medium.roam(action.user, action.forMs);
        break;
      case "nat":
        medium.putBehindNat(action.user);
        break;
      case "network":
        medium.network = { ...medium.network, ...action.change };
        break;
    }
  }

  /** Powers the radios off, which gives observers the last samples that were played. */
  close(): void {
    for (const radio of this.#radios.values()) radio.powerOff();
  }

  #powerOn(user: User, board: VirtualBoard, settings: Settings | undefined): Firmware {
    const { gateways } = this.infrastructure;
    const server = this.infrastructure.placeFor(settings?.server ?? this.#fleet.server);
    board.audio.allowLag();
    // Whatever the fleet says of Wi-Fi and the server, here there is one of each.
    if (settings) return this.#engine.powerOn(board, { ...settings, server });
    const groups = this.#memberships.get(user.name) ?? [];
    const channels = new Map(groups.map(({ name }) => [name, gateways.get(name) as Endpoint]));
    return powerOnLmr(board, user.name, channels);
  }
}
