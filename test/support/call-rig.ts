// Call control at both ends in virtual time, with conferences that only take notes and relay.

import { settingsFor } from "../../host-sim/fleet/handset-settings.js";
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { CallServer } from "../../host-sim/server/calls/call-server.js";
import { NodeClock } from "../../host-sim/simulator/board/node-clock.js";
import { NodeLink } from "../../host-sim/simulator/board/node-link.js";
import { Medium } from "../../host-sim/simulator/world/medium.js";
import { Scheduler } from "../../host-sim/simulator/world/scheduler.js";
import { SeededRandom } from "../../host-sim/simulator/world/seeded-random.js";
import { NODE_CRYPTO } from "../../host-sim/sockets/node-crypto.js";
import { NetworkCalls } from "../../src/call/on-network/network-calls.js";
import { decodeSip } from "../../src/wire/sip.js";
import { SIP_PORT } from "../../src/wire/sip-port.js";

const NAMES = ["ana", "ben", "cy", "dee"];

/** Four users in `ops`, of whom ana is also in `fire`. `secrets` is any of "password" and "key". */
export function crew(secrets = [], more = {}) {
  const user = (name, index) => ({
    priority: 10 * (index + 1),
    ...(secrets.includes("password") && { password: `${name}-pässword` }),
    ...(secrets.includes("key") && { key: `a${index}`.repeat(16) }),
  });
  return {
    users: Object.fromEntries(NAMES.map((name, index) => [name, user(name, index)])),
    groups: { ops: { members: NAMES }, fire: { members: ["ana"] } },
    ...more,
  };
}

export const SECRETS = ["password", "key"];

class NotedConference {
  ssrc = 1;
  parties = new Set();
  floors = [];
  voices = [];
  closed = false;

  get names() {
    return [...this.parties].map((party) => party.user.name).sort();
  }
  partyOf(name) {
    return [...this.parties].find((party) => party.user.name === name);
  }
  join(party) {
    this.parties.add(party);
  }
  leave(party) {
    this.parties.delete(party);
  }
  floor(party, message) {
    this.floors.push([party.user.name, message]);
  }
  voice(party, packet) {
    this.voices.push([party.user.name, packet.slice()]);
    for (const other of this.parties) if (other !== party) other.sendVoice(packet);
  }
  close() {
    this.closed = true;
  }

  monitor() {
    return () => undefined;
  }
}

export class CallRig {
  clock = new Scheduler();
  packets = [];
  log = [];
  groups = {};
  privateCalls = [];
  #links = new Map();
  #running = new Map();
  #starts = 0;

  constructor(fleet = crew(), { seed = 1, network = {} } = {}) {
    this.seed = seed;
    this.fleet = fleet.users instanceof Map ? fleet : fleetFrom(fleet);
    this.medium = new Medium(this.clock, seed, network);
    this.medium.observe({ sent: (packet) => this.packets.push(packet) });
    this.startServer();
    this.serverAt = { address: this.#links.get("server").address(), port: SIP_PORT };
  }

  /** Fresh ports for a node, which kills whatever ran there. */
  portsOf(name, kind = "radio") {
    this.stop(name);
    if (!this.#links.has(name)) this.#links.set(name, this.medium.attach(name, kind));
    const ports = {
      clock: new NodeClock(this.clock),
      link: new NodeLink(this.#links.get(name)),
      random: new SeededRandom(this.seed, name, `${this.#starts++}`),
      crypto: NODE_CRYPTO,
    };
    this.#running.set(name, ports);
    return ports;
  }

  linkOf(name) {
    return this.#links.get(name);
  }

  /** Hands a datagram to a node's port at once, as if from `source`. */
  deliver(name, port, bytes, source) {
    const link = this.linkOf(name);
    const packet = { to: name, source, destination: { address: link.address(), port } };
    link.handlerOf(packet, 0)(bytes, source.address, source.port);
  }

  stop(name) {
    this.#running.get(name)?.clock.stop();
    this.#running.get(name)?.link.stop();
  }

  startServer() {
    for (const name of this.fleet.groups.keys()) this.groups[name] = new NotedConference();
    const conferences = {
      group: (group) => this.groups[group.name],
      privateCall: (_parties, duplex, events) => {
        this.privateCalls.push(Object.assign(new NotedConference(), { duplex, events }));
        return this.privateCalls.at(-1);
      },
    };
    const options = { sipPort: SIP_PORT, log: (event) => this.log.push(event) };
    this.server = new CallServer(this.portsOf("server", "wired"), this.fleet, conferences, options);
  }

  /** Powers on a user's call control, which selects its first group. */
  handset(name, { fullDuplex = false, node = name, ...changes } = {}) {
    const settings = {
      ...settingsFor(this.fleet, this.fleet.users.get(name), this.serverAt),
      ...changes,
    };
    const seen = { floors: [], voices: [], failures: [], history: [], busy: false, settings };
    const calls = new NetworkCalls({ ...this.portsOf(node), fullDuplex }, settings, {
      changed: () => {
        const { service, call } = calls;
        const last = seen.history.at(-1);
        if (last?.service === service && last.call === call) return;
        seen.history.push({ atMs: this.clock.nowMs(), service, call });
      },
      floor: (message) => seen.floors.push(message),
      voice: (packet) => seen.voices.push(packet.slice()),
      failed: (failure) => seen.failures.push(failure),
      isBusy: () => seen.busy,
    });
    calls.select(settings.groups[0]);
    return Object.assign(calls, { seen });
  }

  /** Powers these on, and waits until they have joined. */
  joined(...names) {
    const handsets = names.map((name) => this.handset(name));
    this.advance(2000);
    return handsets;
  }

  advance(ms) {
    this.clock.advance(ms);
  }

  /** The SIP that has been sent, each message with its packet's fields. */
  get sip() {
    return this.packets.flatMap((packet) => {
      const message = decodeSip(packet.bytes);
      return message ? [{ ...message, packet }] : [];
    });
  }

  /** A node's SIP, both ways, as "INVITE" and "200". */
  flowOf(name, fromMs = 0) {
    return this.sip
      .filter(({ packet }) => packet.atMs >= fromMs && [packet.from, packet.to].includes(name))
      .map(({ status, method }) => `${status || method}`);
  }
}

/** "group ops", "private ben", or the service if there is no call. */
export function where({ call, service }) {
  return call ? `${call.kind} ${call.uri.slice(4, call.uri.indexOf("@"))}` : service;
}
