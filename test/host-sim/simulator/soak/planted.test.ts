// Each bug is planted by wrapping one method of the product, and the soak must find it by itself.
import test from "ava";
import { fleetFrom } from "../../../../host-sim/fleet/read-fleet.js";
import { DiscreetListeners } from "../../../../host-sim/server/calls/discreet-listeners.js";
import { Recalls } from "../../../../host-sim/server/calls/recalls.js";
import { Arbiter } from "../../../../host-sim/server/floor/arbiter.js";
import { Listener } from "../../../../host-sim/server/floor/listener.js";
import { RadioAgent } from "../../../../host-sim/server/iwf/radio-agent.js";
import { Filter } from "../../../../host-sim/server/trunk/filter.js";
import { Trunk } from "../../../../host-sim/server/trunk/trunk.js";
import { scenarioFrom } from "../../../../host-sim/simulator/scenario/read-scenario.js";
import { firstViolation } from "../../../../host-sim/simulator/soak/check.js";
import { drawScenario, kindOf } from "../../../../host-sim/simulator/soak/draw/scenario.js";
import { NODE_ENGINE } from "../../../../host-sim/simulator/world/engine.js";
import { World } from "../../../../host-sim/simulator/world/world.js";
import { Registration } from "../../../../src/call/on-network/registration.js";
import { ChoiceStore } from "../../../../src/choice-store.js";
import { OffNetworkFloor } from "../../../../src/floor/off-network/machine.js";
import { OnNetworkFloor } from "../../../../src/floor/on-network/machine.js";
import { Transmission } from "../../../../src/floor/on-network/transmission.js";
import { RequestQueue } from "../../../../src/floor/queue.js";
import { Transceiver } from "../../../../src/transceiver.js";
import { Menu } from "../../../../src/ui/menu.js";
import { Panel } from "../../../../src/ui/panel.js";
import { Rhythm } from "../../../../src/ui/rhythm.js";
import { Voice } from "../../../../src/voice/voice.js";
import { rtpSsrc } from "../../../../src/wire/rtp.js";
import { plant } from "./plant.js";

const MAX_TRIES = 60;
const ignore = () => {};

/**
 * `misreads` changes the fleet for the server alone. `among` is the mode and pace of the seeds to
 * try, and `having` a pattern in their text; these two only save time.
 */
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
      const wasDenied = this.status.request.state === "denied";
      receive(message);
      if (!wasDenied) return;
      this.release();
      this.press("normal", this.call.uri);
    },
    among: "on-network orderly",
    having: /"queue":0/,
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
  "server: discreet listeners get the overriding talker": {
    in: [Listener, "hears"],
    bug(hears, overriding, view) {
      return hears(this.recipient.overridesOnly ? !overriding : overriding, view);
    },
    among: "private orderly",
    having: /"override":"dual"[^}]*"overriddenAudioTo":\[[^\]]*"(cy|dee)"/,
    breaks: "hearing",
  },
  "server: it records overridden voice unasked": {
    misreads({ privateCalls }) {
      privateCalls.overriddenAudioTo = ["peer", "recorder"];
    },
    among: "private orderly",
    having: /"privateCalls":{"override":"dual"/,
    breaks: "privacy",
  },
  "server: a discreet listener is never let go": {
    in: [DiscreetListeners, "dismiss"],
    bug: ignore,
    among: "private orderly",
    having: /"override":"dual"[^}]*"overriddenAudioTo":\[[^\]]*"(cy|dee)"/,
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
    having: /"home":"iwf".*"callType"/,
    breaks: "rank",
  },
  "IWF: a queued radio is placed as if nobody waited at the filter": {
    in: [Filter, "waitsAtHome"],
    bug(waitsAtHome, claim, position) {
      waitsAtHome({ ...claim, rank: Infinity }, position);
    },
    among: "iwf orderly",
    having: /"dee".*"home":"iwf","filter":true/,
    breaks: "state",
  },
  "rights: a handset declares what its user may not": {
    in: [NODE_ENGINE, "powerOn"],
    bug: (powerOn, board, settings) =>
      powerOn(board, { ...settings, self: { ...settings.self, mayDeclare: undefined } }),
    among: "on-network hectic",
    breaks: "rights",
  },
  "rights: the server lets anyone place a private call": {
    misreads({ users }) {
      for (const user of Object.values(users)) delete user.mayCall;
    },
    having: /"mayCall"/,
    among: "private hectic",
    breaks: "rights",
  },
  "rights: the server ignores a group's own priorities": {
    misreads: ({ groups }) => delete groups.ops.priorities,
    having: /"priorities"/,
    among: "on-network orderly",
    breaks: "rank",
  },
  "emergency: declaring one while queued changes nothing": {
    in: [OnNetworkFloor, "askAgain"],
    bug(askAgain) {
      if (this.state !== "U: queued") askAgain();
    },
    among: "on-network orderly",
    breaks: "rank",
  },
  "emergency: a restart ends it": {
    in: [ChoiceStore, "save"],
    bug: (save, choices) => save({ ...choices, callType: "normal" }),
    among: "off-network faulty",
    breaks: "declared",
  },
  "emergency: it does not reach a private call": {
    in: [Recalls, "follow"],
    bug: ignore,
    among: "private orderly",
    breaks: "recall",
  },
  "emergency: a listener is not told of an overriding talker whom it does not hear": {
    in: [Listener, "update"],
    bug(update, view) {
      const isHidden = this.recipient.hear === "overridden";
      update(isHidden ? { ...view, overriding: undefined } : view);
    },
    among: "dual orderly",
    breaks: "notice",
  },
  "private call: it ends with no notice": {
    in: [Panel, "notify"],
    bug: (notify, text) => notify(text === "Call ended" ? undefined : text),
    among: "private orderly",
    breaks: "call-end",
  },
  "private call: it ends with no sound": {
    in: [Voice, "alert"],
    bug: (alert, tone) => tone === "call-ended" || alert(tone),
    among: "private orderly",
    breaks: "call-end",
  },
  "private call: it has no time limit": {
    misreads: ({ privateCalls }) => delete privateCalls.timeLimit,
    having: /"timeLimit"/,
    among: "private orderly",
    breaks: "call-end",
  },
  "board: an LED can only blink evenly, or stay on": {
    in: [NODE_ENGINE, "powerOn"],
    bug(powerOn, board, settings) {
      const { show } = board.indicator ?? {};
      if (show) board.indicator.show = (it) => show({ ...it, pattern: it.pattern.slice(0, 1) });
      return powerOn(board, settings);
    },
    among: "on-network orderly",
    breaks: "light",
  },
  "board: the emergency gesture declares nothing": {
    in: [Rhythm, "edge"],
    bug: ignore,
    among: "on-network orderly",
    breaks: "declared",
  },
  "board: choosing from the menu does nothing": {
    in: [Menu, "key"],
    bug: (key, ...rest) => void key(...rest),
    among: "on-network orderly",
    breaks: "declared",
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

function firstBreach({ among, having = /./, misreads, breaks }, server) {
  for (let seed = 1, tries = 0; tries < MAX_TRIES; seed++) {
    const { mode, pace } = kindOf(seed);
    const draft = `${mode} ${pace}` === among && drawScenario(seed);
    if (!draft || !having.test(JSON.stringify(draft))) continue;
    const scenario = scenarioFrom(draft);
    misreads?.(draft.fleet);
    server.fleet = misreads && fleetFrom(draft.fleet);
    const violation = firstViolation(scenario);
    if (violation?.rule === breaks) return `seed ${seed}: ${violation.seen.split("\n")[0]}`;
    tries++;
  }
}

for (const [name, bug] of Object.entries(BUGS)) {
  test.serial(name, (t) => {
    const server = { fleet: undefined };
    if (bug.in) plant(t, bug.in, bug.bug);
    plant(t, [World, "apply"], function (apply, action) {
      if (server.fleet) this.infrastructure.takeUp(server.fleet);
      server.fleet = undefined;
      apply(action);
    });
    const breach = firstBreach(bug, server);
    t.truthy(breach);
    t.log(breach);
  });
}
