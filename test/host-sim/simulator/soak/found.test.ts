// The faults that the soak has found. Each scenario passes, and fails again with its fix taken out.
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import test from "ava";
import { Legs } from "../../../../host-sim/server/calls/legs.js";
import { Negotiator } from "../../../../host-sim/server/calls/negotiator.js";
import { Registrar } from "../../../../host-sim/server/calls/registrar.js";
import { Arbiter } from "../../../../host-sim/server/floor/arbiter.js";
import { RadioAgent } from "../../../../host-sim/server/iwf/radio-agent.js";
import { readScenario } from "../../../../host-sim/simulator/scenario/read-scenario.js";
import { firstViolation } from "../../../../host-sim/simulator/soak/check.js";
import { LinkPace } from "../../../../src/call/off-network/link-pace.js";
import { CallMedia } from "../../../../src/call/on-network/call-media.js";
import { KeepAlives } from "../../../../src/call/on-network/keep-alives.js";
import { NetworkCall } from "../../../../src/call/on-network/network-call.js";
import { NetworkCalls } from "../../../../src/call/on-network/network-calls.js";
import { Registration } from "../../../../src/call/on-network/registration.js";
import { Transactions } from "../../../../src/call/on-network/transactions.js";
import { OffNetworkFloor } from "../../../../src/floor/off-network/machine.js";
import { OnNetworkFloor } from "../../../../src/floor/on-network/machine.js";
import { Talkers } from "../../../../src/floor/on-network/talkers.js";
import { Transceiver } from "../../../../src/transceiver.js";
import { plant } from "./plant.js";

const FOUND = fileURLToPath(new URL("found/", import.meta.url));

/** How to take each fix out, and what the soak then sees. */
const FIXES = {
  "alone-after-slow-link": {
    undo: (t) => plant(t, [LinkPace, "check"], () => true),
    seen: /not to \(ana talking/,
  },
  "bye-before-answer": {
    undo: keepSilentLegs,
    seen: /^ana is in a call with ben, who is not/,
  },
  "call-replaced-under-press": {
    undo: (t) =>
      plant(t, [Transceiver, "attach"], (attach, call, machine) => {
        attach(undefined, undefined);
        attach(call, machine);
      }),
    seen: /^ben's request ends without a word/,
  },
  "callee-drops-call-unseen": {
    undo(t) {
      // The server would mend it too.
      keepSilentLegs(t);
      plant(t, [NetworkCall, "keepAlive"], function (keepAlive, nowMs) {
        this.prove();
        keepAlive(nowMs);
      });
    },
    seen: /^cy is in a call with ana, who is not/,
  },
  "challenged-call-and-restart": {
    undo: (t) =>
      plant(t, [Transactions, "request"], (request, message, to, pace, onResponse) => {
        const ringingGapMs = message.cseq === 1 ? pace.ringingGapMs : undefined;
        request(message, to, { ...pace, ringingGapMs }, onResponse);
      }),
    seen: /^ben is in a call with ana, who is not/,
  },
  "full-duplex-talker-hears-as-set": {
    undo: (t) =>
      plant(t, [Transceiver, "setHear"], function (setHear, hear) {
        setHear(this.status.request.state === "talking" ? "both" : hear);
      }),
    seen: /^dee hears ana, not nobody/,
  },
  "grant-during-lost-release": {
    undo: (t) =>
      plant(t, [OnNetworkFloor, "resetCounter"], function (resetCounter) {
        if (this.state !== "U: pending Release") resetCounter();
      }),
    seen: /^ana shows listening, with nobody talking/,
  },
  "granter-leaves-after-refusal": {
    undo: (t) => plant(t, [OffNetworkFloor, "close"], () => {}),
    seen: /^dee shows listening, with nobody talking/,
  },
  "group-leg-after-lost-bye": {
    undo: (t) =>
      plant(t, [Legs, "probeIfSilent"], (probeIfSilent, leg) => {
        leg.media.heardAtMs = Math.max(leg.media.heardAtMs, leg.subscriber.binding?.heardAtMs ?? 0);
        probeIfSilent(leg);
      }),
    seen: /^ana is sent the voice of cy/,
  },
  "group-voice-in-private-call": {
    undo: (t) =>
      plant(t, [Negotiator, "accept"], (accept, incoming, ...rest) => {
        incoming.subscriber.ringing = undefined;
        return accept(incoming, ...rest);
      }),
    isAlsoMendedBySsrc: true,
    seen: /^ben hears dee in the call of ben and cy/,
  },
  "late-voice-of-last-call": {
    undo: (t) =>
      plant(t, [Talkers, "receive"], function (receive, message, nowMs) {
        // The call seems to have begun a second ago.
        if (!this.hasBegun) this.voice(0, nowMs - 1000);
        this.hasBegun = true;
        return receive(message, nowMs);
      }),
    isAlsoMendedBySsrc: true,
    seen: /^ben hears ana in the call of ben and cy/,
  },
  "lost-release-keeps-place": {
    // No time seems to pass between polls.
    undo: (t) => plant(t, [Arbiter, "report"], (report, uri) => report(uri, 0)),
    seen: /^ben are queued at 2/,
  },
  "nat-change-while-listening": {
    undo: (t) => plant(t, [Registration, "checkIfStale"], () => {}),
    seen: /^ben is in a call with ana, who is not/,
  },
  "new-call-from-new-nat": {
    undo: (t) => plant(t, [Registrar, "followContact"], () => {}),
    seen: /^ben is in a call with ana, who is not/,
  },
  "one-stream-slow-to-answer": {
    undo(t) {
      plant(t, [KeepAlives, "take"], function (take, nowMs, patienceMs) {
        this.triedAtMs = nowMs;
        return take(nowMs, patienceMs);
      });
      plant(t, [KeepAlives, "answered"], function (answered, stream) {
        answered(stream);
        if (this.allAnswered) this.dueMs = this.triedAtMs + 20 + 5000;
      });
    },
    seen: /^ben shows "Unknown talker"/,
  },
  "overridden-before-granted": {
    undo: (t) =>
      plant(t, [Arbiter, "request"], function (request, claim, terms, nowMs) {
        if (this.state === "G: pending Floor Revoke" && claim.callType === "emergency")
          this.cutOff("sip:cy@fleet.example", nowMs);
        request(claim, terms, nowMs);
      }),
    seen: /^ben hears nobody, not cy/,
  },
  "radio-limit-across-overrides": {
    undo(t) {
      // The agent's own cut-off is all that it does to its floor while it passes a frame on.
      let isSpeaking = false;
      plant(t, [RadioAgent, "speak"], (speak, ...frame) => {
        isSpeaking = true;
        speak(...frame);
        isSpeaking = false;
      });
      for (const step of ["release", "indicate"]) {
        plant(t, [OnNetworkFloor, step], (real, argument) => isSpeaking || real(argument));
      }
    },
    seen: /^truck has talked for \d+ ms in one press/,
  },
  "recalled-to-unnamed-talker": {
    undo: (t) =>
      plant(t, [OffNetworkFloor, "receive"], function (receive, message, nowMs) {
        const isFirst = !this.hasHeard;
        this.hasHeard = true;
        if (!isFirst || message.type !== "taken") receive(message, nowMs);
      }),
    seen: /^ben shows "Group emergency, Unknown talker"/,
  },
  "talker-named-after-failed-call": {
    undo: (t) =>
      plant(t, [NetworkCalls, "call"], function (call) {
        return this.calling === undefined ? call() : undefined;
      }),
    seen: /^ben shows/,
  },
};

function keepSilentLegs(t) {
  plant(t, [Legs, "hangUp"], (hangUp, leg) => leg.media.joined && hangUp(leg));
}

/** As with the first release's server, which did not say which SSRCs a call would carry. */
function nameNoSsrcs(t) {
  plant(t, [CallMedia, "isFrom"], function (isFrom, ...source) {
    this.onlyVoiceSsrc = this.onlyFloorSsrc = undefined;
    return isFrom(...source);
  });
}

for (const file of readdirSync(FOUND)) {
  test.serial(file, (t) => {
    const scenario = readScenario(FOUND + file);
    const { undo, seen, isAlsoMendedBySsrc } = FIXES[file.replace(".yaml", "")];
    if (isAlsoMendedBySsrc) nameNoSsrcs(t);
    t.is(firstViolation(scenario), undefined);
    undo(t);
    t.regex(firstViolation(scenario)?.seen ?? "nothing", seen);
  });
}
