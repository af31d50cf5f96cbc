// One floor machine, ben's, fed with scripted messages that have been through the real codec.
import { OffNetworkFloor } from "../../../../src/floor/off-network/machine.js";
import { decodeFloor, encodeFloor } from "../../../../src/wire/floor-codec.js";
import { groupOf, uriOf } from "./group.js";

const USERS = { ana: 50, ben: 50, cy: 10, dee: 90, eli: { priority: 200, receiveOnly: true } };
export const SSRC = { ana: 1, ben: 2, cy: 3, dee: 4, eli: 5, stranger: 6 };

export class Bench {
  readonly machine;
  nowMs = 0;
  sent = [];
  changes = 0;
  #sequence = 0;

  constructor(rules = {}, timers = {}) {
    const group = groupOf(USERS, rules);
    const output = {
      send: (message) => this.sent.push(...decodeFloor(encodeFloor(message))),
      changed: () => this.changes++,
    };
    const setup = { self: group.members[1], ssrc: SSRC.ben, group, timers };
    this.machine = new OffNetworkFloor(setup, output, 0);
  }

  /** What has been sent since the last call. */
  take() {
    return this.sent.splice(0);
  }

  wait(ms) {
    const untilMs = this.nowMs + ms;
    while (this.machine.deadlineMs <= untilMs) this.nextTimer();
    this.nowMs = untilMs;
    return this;
  }

  nextTimer() {
    this.nowMs = this.machine.deadlineMs;
    this.machine.tick(this.nowMs);
    return this;
  }

  press(callType = "normal") {
    this.machine.press(callType, this.nowMs);
    return this;
  }

  release() {
    this.machine.release(this.nowMs);
    return this;
  }

  voice(name) {
    this.machine.voice(SSRC[name], this.nowMs);
    return this;
  }

  from(name, type, fields = {}) {
    const head = { type, ssrc: SSRC[name], sequence: ++this.#sequence, userId: uriOf(name) };
    const [message] = decodeFloor(encodeFloor({ ...head, ...fields }));
    this.machine.receive(message, this.nowMs);
    return this;
  }

  grant(name, grantee, queued = [], fields = {}) {
    const queue = queued.map((user, index) => entryOf(user, index + 1));
    const subject = { userId: uriOf(grantee), subjectSsrc: SSRC[grantee] };
    return this.from(name, "granted", { ...subject, queue, ...fields });
  }

  deny(name, denied, cause = 7) {
    return this.from(name, "deny", { userId: uriOf(denied), reject: { cause } });
  }

  position(name, queued, position) {
    return this.from(name, "queue-position-info", entryOf(queued, position));
  }

  /** Takes the floor, and lets the time for simultaneous requests go by. */
  talk() {
    this.press().wait(250).take();
    return this;
  }
}

function entryOf(name, position) {
  const queueInfo = { position, priority: 255 };
  return { subjectSsrc: SSRC[name], queuedUserId: uriOf(name), queueInfo };
}
