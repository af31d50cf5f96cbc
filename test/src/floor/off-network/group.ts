// Floor machines with just enough of a handset around each: a button, a voice and an ear.
import { Scheduler } from "../../../../host-sim/simulator/world/scheduler.js";
import { OffNetworkFloor } from "../../../../src/floor/off-network/machine.js";

const FRAME_MS = 20;

export const uriOf = (name) => `sip:${name}@fleet.example`;

/** `users` gives each name a priority, or the parts of a member that differ from the usual. */
export function groupOf(users, rules = {}) {
  const members = Object.entries(users).map(([name, user]) => ({
    uri: uriOf(name),
    priority: 10,
    mayOverride: true,
    receiveOnly: false,
    ...(typeof user === "number" ? { priority: user } : user),
  }));
  return {
    name: "ops",
    uri: uriOf("ops"),
    mode: "off-network",
    multicastAddress: "239.1.2.3",
    members,
    rules: {
      callTypes: ["normal", "imminent-peril", "emergency"],
      override: "revoke",
      queueLimit: 8,
      talkLimitMs: 30000,
      ...rules,
    },
  };
}

export class Radio {
  machine;
  ssrc = 0;
  isOn = true;
  isHeld = false;
  isTalking = false;
  /** A new object each time that the user starts to talk. */
  transmission;
  readonly name;
  readonly #group;
  readonly #member;
  readonly #alarm;
  readonly #mouth;

  constructor(group, name, member) {
    this.name = name;
    this.#group = group;
    this.#member = member;
    this.#alarm = group.clock.alarm(() => this.#run((nowMs) => this.machine.tick(nowMs)));
    this.#mouth = group.clock.alarm(() => {
      this.#mouth.set(group.nowMs + FRAME_MS);
      group.sendVoice(this);
    });
  }

  get state() {
    return this.machine.request.state;
  }

  powerOn(ssrc) {
    const group = this.#group;
    const setup = { self: this.#member, ssrc, group: group.settings, timers: {} };
    const output = { send: (message) => group.sendFloor(this, message), changed: () => {} };
    this.powerOff();
    this.isOn = true;
    this.ssrc = ssrc;
    this.machine = new OffNetworkFloor(setup, output, group.nowMs, group.states);
  }

  powerOff() {
    this.isOn = this.isHeld = this.isTalking = false;
    this.#alarm.set(Infinity);
    this.#mouth.set(Infinity);
  }

  press(callType = "normal") {
    this.isHeld = this.isOn;
    this.#run((nowMs) => this.machine.press(callType, nowMs));
  }

  release() {
    this.isHeld = false;
    this.#run((nowMs) => this.machine.release(nowMs));
  }

  receive(message) {
    this.#run((nowMs) => this.machine.receive(message, nowMs));
  }

  hear(transmission) {
    const { ssrc } = transmission;
    if (!this.isOn) return;
    const { machine } = this;
    const before = machine.talker;
    machine.voice(ssrc, this.#group.nowMs);
    if (machine.talker !== before) this.#run(() => {});
    if (machine.talker?.ssrc === ssrc) this.#group.onPlayed?.(this, transmission);
  }

  #run(event) {
    if (!this.isOn) return;
    const { nowMs, permitToneMs } = this.#group;
    event(nowMs);
    this.#alarm.set(this.machine.deadlineMs);
    if (this.isTalking !== (this.state === "talking")) {
      this.isTalking = !this.isTalking;
      this.transmission = { ssrc: this.ssrc };
      this.#mouth.set(this.isTalking ? nowMs + permitToneMs : Infinity);
    }
    this.#group.onEvent?.(this);
  }
}

/** Radios one hop apart. Later names have higher SSRCs. */
export class Group {
  readonly clock = new Scheduler();
  readonly radios: Radio[];
  readonly settings;
  readonly states;
  permitToneMs = 120;
  /** Each gives what happens between two radios: a delay for each copy that arrives. */
  floorDelays = (_from, _to, _message): number[] => [10];
  voiceArrives = (_from, _to) => true;
  voiceDelayMs = () => 10;
  onSent;
  onPlayed;
  onEvent;

  constructor(users, rules = {}, states = undefined) {
    this.settings = groupOf(users, rules);
    this.states = states;
    this.radios = Object.keys(users).map(
      (name, index) => new Radio(this, name, this.settings.members[index]),
    );
    for (const [index, radio] of this.radios.entries()) radio.powerOn(index + 1);
  }

  get nowMs() {
    return this.clock.nowMs();
  }

  get talkers() {
    return this.radios.filter((radio) => radio.isTalking).map((radio) => radio.name);
  }

  /** Head first, by the position that each shows. */
  get queued() {
    return this.radios
      .filter((radio) => radio.isOn && radio.state === "queued")
      .sort((a, b) => a.machine.request.position - b.machine.request.position)
      .map((radio) => radio.name);
  }

  radio(name) {
    return this.radios.find((radio) => radio.name === name) as Radio;
  }

  wait(ms) {
    this.clock.advance(ms);
  }

  /** Each presses, and has long had an answer before the next does. */
  pressInTurn(...names) {
    for (const name of names) {
      this.radio(name).press();
      this.wait(400);
    }
  }

  /** Nothing passes between two radios for which `isBlocked(from, to)` holds. */
  block(isBlocked) {
    this.floorDelays = (from, to) => (isBlocked(from.name, to.name) ? [] : [10]);
    this.voiceArrives = (from, to) => !isBlocked(from.name, to.name);
  }

  restore() {
    this.block(() => false);
  }

  sendFloor(from, message) {
    this.onSent?.(from, message);
    for (const to of this.radios) {
      if (to === from) continue;
      for (const delayMs of this.floorDelays(from, to, message)) {
        this.clock.at(this.nowMs + delayMs, () => to.receive(message));
      }
    }
  }

  sendVoice(from) {
    const { transmission } = from;
    this.clock.at(this.nowMs + this.voiceDelayMs(), () => {
      for (const to of this.radios) {
        if (to !== from && this.voiceArrives(from, to)) to.hear(transmission);
      }
    });
  }
}
