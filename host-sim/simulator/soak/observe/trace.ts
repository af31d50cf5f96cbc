import { isRtcp } from "../../../../src/wire/rtcp.js";
import { isVoicePacket, rtpSsrc } from "../../../../src/wire/rtp.js";
import type { Fleet } from "../../../fleet/fleet.js";
import type { Scenario } from "../../scenario/scenario.js";
import type { Packet } from "../../world/packet.js";
import { World } from "../../world/world.js";
import type { WorldObserver } from "../../world/world-observer.js";
import { Conditions } from "./conditions.js";
import { Person, type View } from "./person.js";

/** A radio's place in the queue is not announced, so it is read this often. */
const POLL_MS = 50;

/** A voice packet that the server passed on. */
export interface Relay {
  readonly atMs: number;
  /** Undefined for the recorder. */
  readonly to: Person | undefined;
  /** The server's port, which tells a user's calls apart. */
  readonly port: number;
  readonly ssrc: number;
}

/** A scenario's run as an onlooker has it. Nothing in it comes from inside a node. */
export class Trace {
  readonly scenario: Scenario;
  readonly fleet: Fleet;
  readonly conditions: Conditions;
  readonly people: readonly Person[];
  readonly relays: Relay[] = [];
  /** By SSRC: who sent it, and what they saw as it began. One that is not here is a radio's. */
  readonly streams = new Map<number, { readonly from: Person; readonly view: View }>();
  /** What a node threw, which ended the run. */
  readonly thrown: { readonly atMs: number; readonly error: unknown } | undefined;
  readonly #byName: ReadonlyMap<string, Person>;

  /** Runs the scenario. */
  constructor(scenario: Scenario) {
    this.scenario = scenario;
    this.fleet = scenario.fleet;
    this.conditions = new Conditions(scenario);
    this.people = [...scenario.fleet.users.values()].map((user) => new Person(user, scenario));
    this.#byName = new Map(this.people.map((person) => [person.name, person]));
    let world: World | undefined;
    try {
      world = new World(scenario, { observers: [this.#observer()] });
      for (const { atMs, action } of scenario.steps) {
        this.#advance(world, atMs);
        world.apply(action);
      }
      this.#advance(world, scenario.durationMs);
      for (const { hands } of this.people) hands.catchUp(world.nowMs);
      world.close();
    } catch (error) {
      this.thrown = { atMs: world?.nowMs ?? 0, error };
    }
  }

  person(name: string): Person {
    return this.#byName.get(name) as Person;
  }

  #advance(world: World, untilMs: number): void {
    const radios = this.people.filter(({ isRadio }) => isRadio);
    while (world.nowMs < Math.round(untilMs)) {
      world.advanceTo(Math.min(Math.round(untilMs), world.nowMs + POLL_MS));
      for (const radio of radios) {
        const { shows, queuePosition } = world.radio(radio.name);
        radio.seeAtIwf(shows, queuePosition, world.nowMs);
      }
    }
  }

  #observer(): WorldObserver {
    return {
      action: (action, atMs) => "user" in action && this.person(action.user).act(action, atMs),
      screen: (name, screen, atMs) => this.person(name).see(screen, atMs),
      light: (name, light, atMs) => this.person(name).lights.set(atMs, light),
      shows: (name, shows, atMs) => {
        if (this.person(name).isRadio) this.person(name).seeAtIwf(shows, undefined, atMs);
      },
      loudspeaker: (name, block, count, at) => this.person(name).sound.add(block, count, at),
      sent: (packet) => this.#sent(packet),
      recorded: (packet, atMs) => {
        this.relays.push({ atMs, to: undefined, port: 0, ssrc: rtpSsrc(packet) });
      },
    };
  }

  /** Encryption leaves a voice packet's header in the clear. */
  #sent({ atMs, from, to, source, bytes }: Packet): void {
    if (isRtcp(bytes) || !isVoicePacket(bytes)) return;
    const sender = this.#byName.get(from);
    const listener = this.#byName.get(to ?? "");
    const ssrc = rtpSsrc(bytes);
    if (sender) {
      sender.voiceSentAtMs.push(atMs);
      if (!this.streams.has(ssrc))
        this.streams.set(ssrc, { from: sender, view: sender.views.last });
    } else if (listener) {
      this.relays.push({ atMs, to: listener, port: source.port, ssrc });
    }
  }
}
