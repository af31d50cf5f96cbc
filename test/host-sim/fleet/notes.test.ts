// Files that are valid, and not what their writer wants.
import { readFileSync } from "node:fs";
import test from "ava";
import { stringify } from "yaml";
import { checkFile } from "../../../host-sim/cli/check-file.js";
import { makeSecrets } from "../../../host-sim/fleet/make-secrets.js";
import { fleetFrom, readFleet, readFleetFor } from "../../../host-sim/fleet/read-fleet.js";
import { simulate } from "../../../host-sim/simulator/library/index.js";
import { scenarioFrom } from "../../../host-sim/simulator/scenario/read-scenario.js";
import { keyup } from "../../support/cli.js";
import { refusal, saved } from "../../support/mistakes.js";

const fleetWith = ({ ana = {}, ops = {}, ...more } = {}) => ({
  users: { ana, ben: {} },
  groups: { ops: { members: ["ana", "ben"], ...ops } },
  ...more,
});
const gateway = (address, port, localPort) => ({
  ana: { radio: "lmr" },
  ops: { gateway: { address, port, localPort } },
});
const fileOf = (t, value) => saved(t, { "f.yaml": stringify(value) });

function notesOn(t, value, read = checkFile) {
  const notes = [];
  read(fileOf(t, value), (note) => notes.push(note.replace(/^.*f\.yaml/, "")));
  return notes;
}

for (const [change, note, breaks] of [
  [{ server: "0.0.0.0" }, /^:9: server: 0.0.0.0 is not the address of one/, "handset server"],
  [{ server: "239.1.2.3" }, /server: 239.1.2.3 is not the address of one/, "handset server"],
  [{ server: "10.0.0.1:65530" }, /ports up to 65538/, "handset server"],
  [{ wifi: { ssid: "Hut", password: "1234" } }, /wifi: no network takes this/, "handset"],
  [{ wifi: { ssid: "Hut", password: "x".repeat(64) } }, /8 to 63 bytes or 64 hex/, "handset"],
  [
    { timers: { grantRepeat: "5s" } },
    /grantLapse \(3.5s\) must be longer than grantRepeat \(5s\)/,
    "handset server",
  ],
  [{ timers: { T1: "60ms" } }, /T1 \(60ms\) must be longer than 120ms/, "server"],
  [{ timers: { T203: "1s" } }, /T203 \(1s\) must be longer than queueRenewal/, "handset"],
  [gateway("127.0.0.1", 32001, 32001), /ops.gateway: port and localPort are the same/, "server"],
  [gateway("192.0.2.1", 34001, 5066), /localPort 5066 is one of the server's own/, "server"],
  [gateway("127.0.0.1", 5161, 32001), /port 5161 is one of the server's own/, "server"],
  [gateway("255.255.255.255", 1, 2), /is not the address of one machine/, "server"],
]) {
  test(`cannot work, and is refused where it would be used: ${note.source}`, (t) => {
    const [first, ...others] = notesOn(t, fleetWith(change), readFleet);
    t.regex(first, note);
    t.deepEqual(others, []);
    const path = fileOf(t, fleetWith(change));
    for (const part of breaks.split(" ")) {
      t.true(refusal(t, () => readFleetFor(part, path)).endsWith(first));
    }
  });
}

test("serve and flash refuse, and check and run only note", (t) => {
  const fleet = fleetWith({ server: "0.0.0.0", wifi: { ssid: "Hut" } });
  const path = fileOf(t, fleet);
  const outcomes = [
    ["serve", path],
    ["flash", path, "--user", "ana", "--board", "esp32s3", "--dry-run"],
    ["check", fileOf(t, { fleet })],
  ].map((words) => keyup(words));
  t.deepEqual(
    outcomes.map(({ status }) => status),
    [2, 2, 0],
  );
  for (const { stderr } of outcomes) t.regex(stderr, /0.0.0.0 is not the address of one machine/);
  t.regex(simulate({ fleet }).notes[0], /^fleet.server: 0.0.0.0/);
});

for (const [change, note] of [
  [
    { ops: { hear: "both" } },
    /groups.ops.hear: has no effect: it applies only with override: dual/,
  ],
  [{ ana: { hear: "both" } }, /users.ana.hear: has no effect/],
  [{ ana: { mayChooseOverriding: true } }, /users.ana.mayChooseOverriding: has no effect/],
  [{ ops: { filter: true } }, /groups.ops.filter: has no effect/],
  [{ privateCalls: { overriddenAudioTo: ["recorder"] } }, /overriddenAudioTo: has no effect/],
  [{ privateCalls: { override: "dual" } }, /override: has no effect: neither party hears/],
  [{ privateCalls: { duplex: "full" } }, /duplex: has no effect: it takes two users/],
  [{ timers: { T201: "50ms" } }, /timers.T201: has no effect: no group is off-network/],
]) {
  test(`check notes: ${note.source}`, (t) => {
    t.regex(notesOn(t, fleetWith(change)).join("\n"), note);
    t.deepEqual(notesOn(t, fleetWith(change), readFleet), []);
  });
}

test("settings that work get no note", (t) => {
  const fleet = fleetWith({
    ...gateway("127.0.0.1", 34001, 32001),
    server: "192.0.2.1",
    wifi: { ssid: "Hut", password: "éééé" },
    timers: { grantLapse: 0, grantRepeat: "5s" },
  });
  t.deepEqual(notesOn(t, fleet), []);
});

test("a private call that no flashed handset could place is noted", (t) => {
  const notes = (fleet, callee) =>
    notesOn(t, { fleet, steps: [{ at: "2s", call: ["ana", callee] }] }).join("\n");
  const offNetwork = fleetWith({ ops: { mode: "off-network" } });
  t.regex(
    notes(offNetwork, "ben"),
    /^:\d+: steps.call: only the simulator .* needs server and wifi/,
  );
  t.is(notes({ ...offNetwork, server: "192.0.2.1", wifi: { ssid: "Hut" } }, "ben"), "");
  const large = fleetWith();
  for (let n = 3; n <= 31; n++) large.users[`u${n}`] = {};
  t.is(notes(large, "u31"), "");
  t.notRegex(checkFile(fileOf(t, large)).summary.join("\n"), /offers/);
  for (let n = 1000; n < 2500; n++) large.users[`u${n}`] = {};
  t.regex(notes(large, "u2499"), /menu holds 14\d\d names/);
  t.regex(checkFile(fileOf(t, large)).summary.join("\n"), /offers about 14\d\d of the 1530 others/);
});

test("a timer of the standard that is set elsewhere points there", (t) => {
  const advice = (timers) => refusal(t, () => fleetFrom(fleetWith({ timers })));
  t.regex(advice({ T2: "60s" }), /^timers: T2 is not set here: it follows talkLimit/);
  t.regex(advice({ t11: "2s" }), /it follows T1$/);
});

test("a time with a plus counts from the step before it", (t) => {
  const steps = ["+1s", "2s", "+1s", "+500ms", "1.2s"].map((at) => ({ at, press: "ana" }));
  const times = scenarioFrom({ fleet: fleetWith(), steps }).steps.map(({ atMs }) => atMs);
  t.deepEqual(times, [1000, 1200, 2000, 3000, 3500]);
});

const rows = (count, row) => Array.from({ length: count }, (_, n) => row(n)).join("");

// Each ends in a slip of syntax, which would be reported alone had the whole file been parsed.
for (const [kind, text, cause] of [
  ["a list", rows(40_000, (n) => `- { id: ${n}, v: x }\n`), /:1: must be a map with the keys/],
  ["other keys", `paths:\n${rows(40_000, (n) => `  p${n}: { get: x }\n`)}`, /unknown key "paths"/],
  ["other users", `{"users":[${rows(60_000, (n) => `{"id":${n}},`)}{}]}`, /users: must be a map/],
]) {
  test(`a long file that is no fleet is refused from its start: ${kind}`, (t) => {
    t.regex(
      refusal(t, () => readFleet(saved(t, { "f.yaml": `${text}\n\t]` }))),
      cause,
    );
  });
}

test("a long fleet is read in whole, and nothing is done on a part of it", (t) => {
  const users = rows(1200, (n) => `  u${n}: {} # ${"-".repeat(450)}\n`);
  const path = saved(t, { "f.yaml": `groups: { ops: { members: [u0, u1] } }\nusers:\n${users}` });
  t.is(makeSecrets(path).handsets.length, 1200);
  t.is(readFleet(path).users.size, 1200);
  t.true(readFileSync(path, "utf8").includes("u1199: {}"));
});

test("a step that the user's rights or board rule out is noted", (t) => {
  const users = { ana: { board: "esp32s3" }, ben: { mayDeclare: [] } };
  const fleet = { users, groups: { ops: { members: ["ana", "ben"] } } };
  const notesOf = (step) => simulate({ fleet, steps: [{ at: "2s", ...step }] }).notes.join();
  t.regex(
    notesOf({ call: ["ana", "ben"] }),
    /it takes a menu, and the plain board of "ana" has none/,
  );
  t.regex(notesOf({ callType: { ben: "emergency" } }), /mayDeclare of "ben" leaves out emergency/);
  t.is(notesOf({ callType: { ana: "emergency" } }), "");
});
