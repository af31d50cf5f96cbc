// Every event in every state. The handset is ben's: ana is its equal, cy below it and dee above.
import test from "ava";
import { STATES } from "../../../../src/floor/off-network/machine.js";
import { nameOf } from "../../../../src/wire/mcptt-id.js";
import { Bench } from "./bench.js";

const REACH = {
  "Start-stop": (bench) => bench.wait(600000).from("ana", "release"),
  "O: silence": (bench) => bench.from("ana", "release"),
  "O: has no permission": (bench) => bench.from("ana", "taken"),
  "O: pending request": (bench) => bench.from("ana", "taken").press(),
  "O: queued": (bench) => bench.from("ana", "taken").press().position("ana", "ben", 1),
  "O: has permission": (bench) => bench.talk().wait(120).from("ana", "request"),
  "O: pending granted": (bench) => bench.talk().from("ana", "request").release(),
};

const EVENTS = {
  press: (bench) => bench.press(),
  release: (bench) => bench.release(),
  "a lower Floor Request": (bench) => bench.from("cy", "request"),
  "a higher Floor Request": (bench) => bench.from("dee", "request"),
  "a lower Floor Taken": (bench) => bench.from("cy", "taken"),
  "a higher Floor Taken": (bench) => bench.from("dee", "taken"),
  "Floor Granted to me": (bench) => bench.grant("ana", "ben"),
  "Floor Granted to another": (bench) => bench.grant("ana", "cy"),
  "Floor Deny to me": (bench) => bench.deny("ana", "ben"),
  "Floor Deny to another": (bench) => bench.deny("ana", "cy"),
  "ana's Floor Release": (bench) => bench.from("ana", "release"),
  "another's Floor Release": (bench) => bench.from("cy", "release"),
  "Floor Queue Position Request": (bench) => bench.from("dee", "queue-position-request"),
  "Floor Queue Position Info to me": (bench) => bench.position("ana", "ben", 2),
  "Floor Queue Position Info to another": (bench) => bench.position("ana", "cy", 2),
  "ana's voice": (bench) => bench.voice("ana"),
  "another's voice": (bench) => bench.voice("dee"),
  "Floor Idle": (bench) => bench.from("ana", "idle"),
  "Floor Revoke": (bench) => bench.from("ana", "revoke"),
  "Floor Ack": (bench) => bench.from("ana", "ack"),
  "the next timer": (bench) => bench.machine.deadlineMs < Infinity && bench.nextTimer(),
};

const listensTo = (talker) => ({ state: "O: has no permission", talker });
const TALKS = { state: "O: has permission", request: "talking", talker: undefined, sent: "taken" };
const OVERRIDDEN = { state: "O: pending granted", request: "overridden", sent: "granted" };
const ASKS = { state: "O: pending request", request: "requesting", sent: "request" };
const IDLE = {
  press: ASKS,
  "a lower Floor Taken": listensTo("cy"),
  "a higher Floor Taken": listensTo("dee"),
  "Floor Granted to me": { ...listensTo("ana"), sent: "release" },
  "Floor Granted to another": listensTo("cy"),
  "Floor Deny to me": listensTo("ana"),
  "Floor Deny to another": listensTo("ana"),
  "Floor Queue Position Info to me": listensTo("ana"),
  "Floor Queue Position Info to another": listensTo("ana"),
  "another's voice": listensTo("unnamed"),
};

/** What changes. An event that is not listed must change nothing and send nothing. */
const OUTCOMES = {
  "Start-stop": IDLE,
  "O: silence": { ...IDLE, "the next timer": { state: "Start-stop" } },
  "O: has no permission": {
    press: ASKS,
    "a higher Floor Taken": { talker: "dee" },
    "Floor Granted to me": { sent: "release" },
    "Floor Granted to another": { talker: "cy" },
    "ana's Floor Release": { state: "O: silence", talker: undefined },
    "the next timer": { state: "O: silence", talker: undefined },
  },
  "O: pending request": {
    release: { ...listensTo("ana"), request: "none", sent: "release" },
    "a higher Floor Taken": { talker: "dee", sent: "request" },
    "Floor Granted to me": TALKS,
    "Floor Granted to another": { talker: "cy", sent: "request" },
    "Floor Deny to me": { ...listensTo("ana"), request: "denied" },
    "ana's Floor Release": { talker: undefined, sent: "request" },
    "Floor Queue Position Info to me": { state: "O: queued", request: "queued 2" },
    "the next timer": { sent: "request" },
  },
  "O: queued": {
    release: { ...listensTo("ana"), request: "none", sent: "release" },
    "a higher Floor Taken": { talker: "dee" },
    "Floor Granted to me": TALKS,
    "Floor Granted to another": { talker: "cy" },
    "Floor Deny to me": { ...listensTo("ana"), request: "denied" },
    "ana's Floor Release": { talker: undefined },
    "Floor Queue Position Info to me": { request: "queued 2" },
    "the next timer": { sent: "queue-position-request" },
  },
  "O: has permission": {
    release: { state: "O: pending granted", request: "none", talker: "ana", sent: "granted" },
    "a lower Floor Request": { sent: "queue-position-info" },
    "a higher Floor Request": { ...OVERRIDDEN, talker: "dee" },
    "a lower Floor Taken": { sent: "taken" },
    "a higher Floor Taken": { ...OVERRIDDEN, talker: "dee" },
    "Floor Granted to me": { sent: "taken" },
    "Floor Deny to me": { sent: "taken" },
    "Floor Deny to another": { sent: "taken" },
    "Floor Queue Position Info to me": { sent: "taken" },
    "Floor Queue Position Info to another": { sent: "taken" },
    "ana's voice": { sent: "taken" },
    "another's voice": { sent: "taken" },
    "Floor Queue Position Request": { sent: "queue-position-info,queue-position-info" },
    "the next timer": { sent: "taken" },
  },
  "O: pending granted": {
    press: { request: "requesting" },
    "a lower Floor Taken": listensTo("cy"),
    "a higher Floor Taken": listensTo("dee"),
    "Floor Granted to another": listensTo("cy"),
    "Floor Deny to me": listensTo("ana"),
    "Floor Deny to another": listensTo("ana"),
    "Floor Queue Position Info to me": listensTo("ana"),
    "Floor Queue Position Info to another": listensTo("ana"),
    "ana's voice": listensTo("ana"),
    "the next timer": { sent: "granted" },
  },
};

function look(bench) {
  const { state, request, talker } = bench.machine;
  return {
    state,
    request: [request.state, request.position].join(" ").trim(),
    talker: talker && (talker.uri ? nameOf(talker.uri) : "unnamed"),
    sent: bench
      .take()
      .map(({ type }) => type)
      .join(),
  };
}

for (const state of Object.keys(STATES)) {
  for (const [event, happen] of Object.entries(EVENTS)) {
    test(`${state}, on ${event}`, (t) => {
      const bench = REACH[state](new Bench());
      const before = { ...look(bench), sent: "" };
      const changes = bench.changes;
      t.is(before.state, state);
      happen(bench);
      const after = look(bench);
      t.deepEqual(after, { ...before, ...OUTCOMES[state][event] });
      const isNews = after.request !== before.request || after.talker !== before.talker;
      t.is(bench.changes > changes, isNews);
    });
  }
}
