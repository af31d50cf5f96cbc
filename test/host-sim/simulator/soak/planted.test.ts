// Each bug is planted by wrapping one method of the product, and the soak must find it by itself.
import test from "ava";
import { DiscreetListeners } from "../../../../host-sim/server/calls/discreet-listeners.js";
import { Arbiter } from "../../../../host-sim/server/floor/arbiter.js";
import { Listener } from "../../../../host-sim/server/floor/listener.js";
import { RadioAgent } from "../../../../host-sim/server/iwf/radio-agent.js";
import { Trunk } from "../../../../host-sim/server/trunk/trunk.js";
import { scenarioFrom } from "../../../../host-sim/simulator/scenario/read-scenario.js";
import { firstViolation } from "../../../../host-sim/simulator/soak/check.js";
import { drawScenario, kindOf } from "../../../../host-sim/simulator/soak/draw/scenario.js";
import { Registration } from "../../../../src/call/on-network/registration.js";
import { OffNetworkFloor } from "../../../../src/floor/off-network/machine.js";
import { OnNetworkFloor } from "../../../../src/floor/on-network/machine.js";
import { Transmission } from "../../../../src/floor/on-network/transmission.js";
import { RequestQueue } from "../../../../src/floor/queue.js";
import { Transceiver } from "../../../../src/transceiver.js";
import { Voice } from "../../../../src/voice/voice.js";
import { rtpSsrc } from "../../../../src/wire/rtp.js";
import { plant } from "./plant.js";

const MAX_TRIES = 60;
const ignore = () => {};

/** `among` is the mode and pace of the seeds to try, which only saves time. */
const BUGS = {
  "handset: the microphone stays open after the release": {
    in: [Voice, "finish"],
    bug: ignore,
    among: "on-network orderly",
    breaks: "button",
  },
  "handset: a held button asks again after a denial": {
    in: [Transceiver, "receiveFloor"],
    bug(receive, message) {
      receive(message);
      if (this.status.request.state !== "denied") return;
      this.release();
      this.press("normal", this.call.uri);
    },
    among: "on-network orderly",
    breaks: "new-press",
  },
  "handset: a request that goes unanswered ends in silence": {
    in: [OnNetworkFloor, "indicate"],
    bug: (indicate, request) =>
      indicate(request.state === "no-answer" ? { state: "none" } : request),
    among: "on-network faulty",
    breaks: "answer",
  },
  "handset: no warning comes before the talk limit": {
    in: [Transmission, "statusAt"],
    bug: (statusAt, nowMs) => ({ ...statusAt(nowMs), warned: false }),
    among: "on-network orderly",
    breaks: "talk-limit",
  },
  "handset: the overridden voice is played as the louder one": {
    in: [Voice, "listen"],
    bug: (listen, main, under) => (under === undefined ? listen(main) : listen(under, main)),
    among: "dual orderly",
    breaks: "hearing",
  },
  "handset: it plays two off-network talkers together": {
    in: [Voice, "receive"],
    bug(receive, packet) {
      const ssrc = rtpSsrc(packet);
      if (ssrc !== this.lastSsrc) this.listen(ssrc, this.lastSsrc);
      this.lastSsrc = ssrc;
      receive(packet);
    },
    among: "off-network faulty",
    breaks: "mixing",
  },
  "handset: it never asks whether the server still knows it": {
    in: [Registration, "check"],
    bug(check) {
      if (!this.registered) check();
    },
    among: "on-network faulty",
    breaks: "rank",
  },
  "server: a user who may not override does": {
    in: [Arbiter, "request"],
    bug: (request, claim, ...rest) => request({ ...claim, mayOverride: true }, ...rest),
    among: "on-network orderly",
    breaks: "rank",
  },
  "server: a listener is sent both talkers, whatever it may hear": {
    in: [Listener, "hears"],
    bug: () => true,
    among: "dual orderly",
    breaks: "hearing",
  },
  "server: the recorder and discreet listeners get the overriding talker": {
    in: [Listener, "hears"],
    bug(hears, overriding, view) {
      return hears(this.ear.overridesOnly ? !overriding : overriding, view);
    },
    among: "private orderly",
    breaks: "privacy",
  },
  "server: a discreet listener is never let go": {
    in: [DiscreetListeners, "dismiss"],
    bug: ignore,
    among: "private orderly",
    breaks: "service",
  },
  "server: a position request from a user who is not queued throws": {
    in: [Arbiter, "report"],
    bug(report, uri, nowMs) {
      this.queue.find(({ member }) => member.uri === uri).ssrc.toFixed();
      report(uri, nowMs);
    },
    among: "on-network faulty",
    breaks: "throw",
  },
  "IWF: a radio that unkeys keeps the floor": {
    in: [RadioAgent, "unkey"],
    bug: ignore,
    among: "iwf orderly",
    breaks: "state",
  },
  "IWF: the call type is lost on the trunk": {
    in: [Trunk, "sendFloor"],
    bug: (send, message, ...rest) =>
      send(message.type === "request" ? { ...message, indicator: undefined } : message, ...rest),
    among: "iwf orderly",
    breaks: "state",
  },
  "off-network: a talker ignores a rival that comes in range": {
    in: [OffNetworkFloor, "receive"],
    bug(receive, message, nowMs) {
      if (this.state !== "O: has permission" || message.type !== "taken") receive(message, nowMs);
    },
    among: "off-network faulty",
    breaks: "talkers",
  },
  "off-network: of equal ranks, the latest goes to the head of the queue": {
    in: [RequestQueue, "add"],
    bug(add, claim) {
      const isNew = this.positionOf(claim.member.uri) === 0;
      const equals = this.claims.filter(({ rank }) => isNew && rank === claim.rank);
      if (!add(claim)) return false;
      for (const equal of equals) if (this.remove(equal.member.uri)) add(equal);
      return true;
    },
    among: "off-network orderly",
    breaks: "rank",
  },
};

function firstBreach(among, rule) {
  for (let seed = 1, tries = 0; tries < MAX_TRIES; seed++) {
    const { mode, pace } = kindOf(seed);
    if (`${mode} ${pace}` !== among) continue;
    const violation = firstViolation(scenarioFrom(drawScenario(seed)));
    if (violation?.rule === rule) return `seed ${seed}: ${violation.seen.split("\n")[0]}`;
    tries++;
  }
}

for (const [name, { in: method, bug, among, breaks }] of Object.entries(BUGS)) {
  test.serial(name, (t) => {
    plant(t, method, bug);
    const breach = firstBreach(among, breaks);
    t.truthy(breach);
    t.log(breach);
  });
}
