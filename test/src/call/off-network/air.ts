// Handsets' call control on one simulated medium, with no floor machines above it.

import { Medium } from "../../../../host-sim/simulator/world/medium.js";
import { Scheduler } from "../../../../host-sim/simulator/world/scheduler.js";
import { SeededRandom } from "../../../../host-sim/simulator/world/seeded-random.js";
import { NODE_CRYPTO } from "../../../../host-sim/sockets/node-crypto.js";
import { DirectCalls } from "../../../../src/call/off-network/direct-calls.js";
import {
  CALL_CONTROL_PORT,
  decodeCallMessage,
  encodeCallMessage,
} from "../../../../src/wire/off-network-call.js";
import { voicePacket } from "../../../support/voice-packet.js";
import { groupOf, uriOf } from "../../floor/off-network/group.js";

export const OPS = groupOf({ ana: 10, ben: 10, cy: 10, dee: 10 });

export class Air {
  readonly clock = new Scheduler();
  readonly medium;
  /** The call control messages sent in the clear, each with `from` and `atMs`. */
  readonly log = [];
  readonly #seed;
  readonly #outsider;

  constructor(seed = 1, network = {}) {
    this.#seed = seed;
    this.medium = new Medium(this.clock, seed, network);
    this.#outsider = this.medium.attach("outsider").open(9, () => {});
    this.medium.observe({
      sent: ({ from, atMs, destination, bytes }) => {
        const message = destination.port === CALL_CONTROL_PORT && decodeCallMessage(bytes);
        if (message) this.log.push({ from, atMs, ...message });
      },
    });
  }

  /** `adapt` may wrap the link, or replace the source of random numbers. `own` changes settings. */
  powerOn(name, group = OPS, adapt = (ports) => ports, own = {}) {
    const link = this.medium.attach(name);
    const random = new SeededRandom(this.#seed, name);
    const ports = adapt({ clock: this.clock, link, random, crypto: NODE_CRYPTO });
    const heard = { floor: [], voice: [], callTypes: [] };
    const self = { uri: uriOf(name), priority: 10 };
    const settings = { self, codec: "pcmu", timers: {}, ...own };
    const calls = new DirectCalls(ports, settings, {
      changed() {
        const last = heard.callTypes.at(-1) ?? "normal";
        if (calls.callType !== last) heard.callTypes.push(calls.callType);
      },
      floor: (message) => heard.floor.push(message),
      voice: (packet) => heard.voice.push(packet.slice()),
    });
    calls.select(group);
    return Object.assign(calls, { heard, name });
  }

  wait(ms) {
    this.clock.advance(ms);
  }

  /** From a node that is not a Keyup handset. */
  inject(bytes, port = CALL_CONTROL_PORT) {
    this.#outsider.send(bytes, { address: OPS.multicastAddress, port });
    this.wait(10);
  }

  announce(fields) {
    const { from: _from, atMs: _atMs, ...last } = this.announcements().at(-1);
    this.inject(encodeCallMessage({ ...last, probeResponse: false, ...fields }));
  }

  announcements(sinceMs = 0) {
    return this.log.filter(({ type, atMs }) => type === "announcement" && atMs >= sinceMs);
  }

  /** The calls that are still announced, over the next minute. */
  callsAlive() {
    const sinceMs = this.clock.nowMs();
    this.wait(60000);
    return [...new Set(this.announcements(sinceMs).map(({ originator }) => originator))];
  }
}

/** Sends one floor message and one voice packet. */
export function speak({ call, name }) {
  call.sendFloor({ type: "taken", ssrc: call.ssrc, userId: uriOf(name) });
  call.sendVoice(voicePacket(call.ssrc));
}
