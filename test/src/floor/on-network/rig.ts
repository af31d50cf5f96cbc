// A participant, its clock, and all that can happen to it.
import { OnNetworkFloor } from "../../../../src/floor/on-network/machine.js";
import { INDICATOR } from "../../../../src/wire/floor-message.js";

export const [ME, SERVER, BEN, CY] = [1, 2, 3, 4];
export const DUAL = INDICATOR.normal | INDICATOR.dual;
export const taken = (subjectSsrc, sequence, more) => ({
  type: "taken",
  grantedParty: `sip:${subjectSsrc}@x`,
  subjectSsrc,
  sequence,
  ...more,
});
export const position = (at) => ({
  type: "queue-position-info",
  queueInfo: { position: at, priority: 1 },
});

export function rig({ timers = {}, ...terms } = {}) {
  const it = { nowMs: 0, sent: [] };
  it.floor = new OnNetworkFloor(
    { ssrc: ME, priority: 9, roundTripMs: 20, repeatsGrant: true, ...terms },
    timers,
    { send: (message) => it.sent.push({ atMs: it.nowMs, ...message }), changed() {} },
  );
  it.receive = (message) => it.floor.receive({ ssrc: SERVER, ...message }, it.nowMs);
  it.wait = (ms) => {
    const untilMs = it.nowMs + ms;
    while (it.floor.deadlineMs <= untilMs) {
      it.nowMs = it.floor.deadlineMs;
      it.floor.tick(it.nowMs);
    }
    it.nowMs = untilMs;
  };
  return it;
}

export const EVENTS = {
  press: (it) => it.floor.press("normal", it.nowMs),
  release: (it) => it.floor.release(it.nowMs),
  "Floor Granted": (it) => it.receive({ type: "granted", durationS: 30 }),
  "Floor Deny": (it) => it.receive({ type: "deny", reject: { cause: 7 } }),
  "Floor Revoke": (it) => it.receive({ type: "revoke", reject: { cause: 4 } }),
  "Floor Taken": (it) => it.receive(taken(BEN, 1)),
  "Floor Idle": (it) => it.receive({ type: "idle", sequence: 1 }),
  "a queue position": (it) => it.receive(position(2)),
  "not queued": (it) => it.receive(position(254)),
  "Floor Ack": (it) => it.receive({ type: "ack", ackedSubtype: 4 }),
  "a stray Floor Request": (it) => it.receive({ type: "request" }),
  RTP: (it) => it.floor.voice(BEN, it.nowMs),
  "its timer": (it) => it.wait(Math.min(it.floor.deadlineMs - it.nowMs, 9999)),
  "call release": (it) => it.floor.close(),
};

export const OTHER_MAKE = { repeatsGrant: false };
