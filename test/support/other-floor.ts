// Another make's floor control server for one group, with whole handsets on it. It says each thing
// once, never sends Floor Ack, and relays only its talker.
import { Handset } from "../../src/handset.js";
import { decodeFloor, encodeFloor } from "../../src/wire/floor-codec.js";
import { isVoicePacket } from "../../src/wire/rtp.js";
import { decodeSip, encodeSip, responseTo } from "../../src/wire/sip.js";
import { sdpContent, sdpIn } from "../../src/wire/sip-invitation.js";
import { uriIn } from "../../src/wire/sip-text.js";
import { runGroup } from "./group.js";

class OtherFloor {
  legs = new Map();
  queue = [];
  talker;
  #sequence = 0;
  #grants = 0;

  /**
   * `habits`: `bare` leaves numbers and SSRCs out of its notices; `assignsSsrc` plays only the SSRC
   * of its Floor Granted; `rewritesSsrc` gives each listener one of its own; `idlesOnAnyRelease`
   * tells everyone Floor Idle whoever releases; `idlesBetween` does so before it serves the queue;
   * `echoesTaken` tells the talker too; `losesRevoke`; `ignoresPolls`; `forbidsRequests`.
   */
  constructor(link, habits) {
    this.habits = habits;
    const address = link.address();
    const sip = link.open(5060, (bytes, from, port) => {
      const request = decodeSip(bytes);
      if (request.status !== 0 || request.method === "ACK") return;
      const offer = request.method === "INVITE" ? sdpIn(request) : undefined;
      if (offer) this.legs.set(from, { ...offer, uri: uriIn(request.from), id: this.legs.size });
      const floor = { address, port: 7002, queueing: true };
      const answer =
        offer && sdpContent({ voice: { address, port: 7000 }, codecs: ["pcmu"], floor });
      const peer = { address: from, port };
      sip.send(encodeSip(responseTo(request, peer, 200, "other", answer)), peer);
    });
    this.voice = link.open(7000, (bytes, from) => this.#relay(this.legs.get(from), bytes));
    this.floor = link.open(7002, (bytes, from) => {
      for (const message of decodeFloor(bytes) ?? []) this.#receive(this.legs.get(from), message);
    });
  }

  #receive(leg, { type, priority }) {
    if (type === "request") this.#request(leg, priority);
    else if (type === "release") this.#release(leg);
    else if (type === "queue-position-request" && !this.habits.ignoresPolls) this.#position(leg);
  }

  #request(leg, priority) {
    const { talker } = this;
    leg.priority = priority;
    if (!talker || talker === leg || priority > talker.priority) {
      if (talker && talker !== leg && !this.habits.losesRevoke) {
        this.#tell(talker, { type: "revoke", reject: { cause: 4 } });
      }
      return this.#grant(leg);
    }
    if (!this.queue.includes(leg)) this.queue.push(leg);
    this.#position(leg);
  }

  #release(leg) {
    this.queue = this.queue.filter((queued) => queued !== leg);
    if (leg !== this.talker) {
      if (this.habits.idlesOnAnyRelease) this.#tellAll({ type: "idle" });
      return;
    }
    this.talker = undefined;
    if (this.queue.length === 0 || this.habits.idlesBetween) this.#tellAll({ type: "idle" });
    if (this.queue.length > 0) this.#grant(this.queue.shift());
  }

  #grant(leg) {
    const { bare, assignsSsrc, echoesTaken, forbidsRequests } = this.habits;
    if (this.talker !== leg) leg.voiceSsrc = assignsSsrc ? 5000 + this.#grants++ : leg.ssrc;
    this.talker = leg;
    this.#tell(leg, { type: "granted", durationS: 30, subjectSsrc: leg.voiceSsrc });
    const subjectSsrc = bare ? undefined : leg.voiceSsrc;
    const taken = { type: "taken", grantedParty: leg.uri, mayRequest: !forbidsRequests };
    this.#tellAll({ ...taken, subjectSsrc }, echoesTaken ? undefined : leg);
  }

  #position(leg) {
    const position = this.queue.indexOf(leg) + 1 || 254;
    this.#tell(leg, { type: "queue-position-info", queueInfo: { position, priority: 0 } });
  }

  #tellAll(notice, except) {
    const sequence = this.habits.bare ? undefined : ++this.#sequence;
    for (const leg of this.legs.values()) {
      if (leg !== except) this.#tell(leg, { ...notice, sequence });
    }
  }

  #tell(leg, message) {
    this.floor.send(encodeFloor({ ssrc: 9, ...message }), leg.floor);
  }

  #relay(from, bytes) {
    const packet = Buffer.from(bytes);
    if (from !== this.talker || !isVoicePacket(packet)) return;
    if (packet.readUInt32BE(8) !== from.voiceSsrc) return;
    for (const leg of this.legs.values()) {
      if (this.habits.rewritesSsrc) packet.writeUInt32BE(6000 + leg.id, 8);
      if (leg !== from) this.voice.send(Uint8Array.from(packet), leg.voice);
    }
  }
}

/** `runGroup`, with the handsets on that server. */
export function runOnOtherFloor(habits, users, steps) {
  const server = { address: "other.example", port: 5060 };
  const engine = {
    name: "node",
    powerOn: (board, settings) => new Handset(board, { ...settings, server }),
  };
  const prepare = ({ medium }) => {
    new OtherFloor(medium.attach("other", "wired"), habits);
    medium.announce("other", server.address);
  };
  // They were switched on before it had a name, and would ask for that again only after a second.
  const restarts = Object.keys(users).map((name) => [0, { restart: name }]);
  return runGroup(users, {}, [...restarts, ...steps], { options: { engine, prepare } });
}
