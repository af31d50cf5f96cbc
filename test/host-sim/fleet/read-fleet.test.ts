import test from "ava";
import { fileNameFor } from "../../../host-sim/files/file-name.js";
import { fleetFrom, readFleet } from "../../../host-sim/fleet/read-fleet.js";
import { refusal, saved } from "../../support/mistakes.js";

const users = { ana: {}, ben: null, truck: { radio: "lmr" } };
const fleetWith = (ops, rest = {}) =>
  fleetFrom({ users, groups: { ops: { members: ["ana", "ben"], ...ops } }, ...rest });
const read = (t, text) => readFleet(saved(t, { "fleet.yaml": text }));

test("every option has its default", (t) => {
  const fleet = fleetWith({});
  const callTypes = ["normal", "imminent-peril", "emergency"];
  const rules = { callTypes, override: "revoke", queueLimit: 8, talkLimitMs: 30000 };
  t.deepEqual(fleet.users.get("ben"), {
    name: "ben",
    uri: "sip:ben@fleet.example",
    priority: 1,
    mayOverride: true,
    receiveOnly: false,
    hear: undefined,
    mayChooseOverriding: false,
    mayDeclare: ["emergency", "imminent-peril"],
    mayCall: true,
    dispatcher: false,
    radio: "handset",
    audio: "half-duplex",
    unstoppable: false,
  });
  t.true(fleet.users.get("truck").unstoppable);
  t.like(fleet.groups.get("ops"), {
    uri: "sip:ops@fleet.example",
    mode: "on-network",
    rules,
    hear: "overriding",
    home: "mcptt",
    filter: false,
  });
  t.is(fleet.groups.get("ops").members[0], fleet.users.get("ana"));
  t.deepEqual(fleet.privateCalls, {
    duplex: "half",
    rules,
    overriddenAudioTo: { peer: true, recorder: false, listeners: [] },
  });
  t.like(fleet, { codec: "pcmu", callTypes, server: undefined, wifi: undefined });
});

test("a user's own key beats the type's, and a type's beats that of its own type", (t) => {
  const fleet = fleetFrom({
    types: {
      lead: { type: "crew", priority: 50 },
      crew: { priority: 10, hear: "both", mayOverride: false },
    },
    users: { ana: { type: "lead", mayOverride: true } },
    groups: {},
  });
  t.like(fleet.users.get("ana"), { priority: 50, hear: "both", mayOverride: true });
});

test("rights come from the type or the user, and a group can set a member's priority", (t) => {
  const fleet = fleetFrom({
    types: { guest: { mayDeclare: [], mayCall: false } },
    users: { ana: { type: "guest" }, ben: { type: "guest", mayDeclare: "Imminent Peril" } },
    groups: { ops: { members: ["ana", "ben"], priorities: { ANA: 200 } } },
    privateCalls: { timeLimit: "5m" },
  });
  t.deepEqual(
    [...fleet.users.values()].map(({ mayDeclare, mayCall }) => [mayDeclare, mayCall]),
    [
      [[], false],
      [["imminent-peril"], false],
    ],
  );
  t.deepEqual([...fleet.groups.get("ops").priorities], [["ana", 200]]);
  t.is(fleet.privateCalls.timeLimitMs, 300_000);
});

test("the options for real networks are read", (t) => {
  const gateway = { address: "127.0.0.1", port: 34001, localPort: 32001 };
  const fleet = fleetWith(
    { home: "iwf", gateway, multicast: "239.1.2.3" },
    {
      domain: "Bücher.Example",
      codec: "PCMA",
      server: "192.168.1.10",
      timers: { t1: "1.5s", C101: 4, T201: "50ms", releaseCount: 2, grantLapse: 0 },
      privateCalls: { queue: 0, talkLimit: "2min", overriddenAudioTo: ["recorder", "Ana"] },
    },
  );
  t.like(fleet, {
    domain: "xn--bcher-kva.example",
    codec: "pcma",
    server: { address: "192.168.1.10", port: 5060 },
    timers: { T1: 1500, C101: 4, T201: 50, releaseCount: 2, grantLapse: 0 },
    privateCalls: {
      rules: { queueLimit: 0, talkLimitMs: 120000 },
      overriddenAudioTo: { peer: false, recorder: true, listeners: [{ name: "ana" }] },
    },
  });
  t.like(fleet.groups.get("ops"), { gateway, multicastAddress: "239.1.2.3" });
  t.is(fleetWith({}, { server: "10.0.0.1:5070" }).server.port, 5070);
});

test("groups get multicast addresses of their own, whatever their order", (t) => {
  const groups = Array.from({ length: 1000 }, (_, index) => [`g${index}`, { members: "ana" }]);
  const addressesOf = (groups) =>
    Object.fromEntries(
      [...fleetFrom({ users, groups: new Map(groups) }).groups.values()].map((group) => [
        group.name,
        group.multicastAddress,
      ]),
    );
  const addresses = addressesOf(groups);
  t.is(new Set(Object.values(addresses)).size, 1000);
  t.true(Object.values(addresses).every((address) => /^239\.255\.(?!255)/.test(address)));
  t.deepEqual(addressesOf(groups.toReversed()), addresses);
});

test("a group's derived address never changes, since flashed handsets hold it", (t) => {
  const { groups } = fleetFrom({ users, groups: { field: { members: ["ana"] } } });
  t.is(groups.get("field").multicastAddress, "239.255.241.27");
});

test("a group may share a user's name, but not the URI", (t) => {
  const fleet = fleetFrom({ users: { ops: {}, peer: {} }, groups: { Ops: { members: ["ops"] } } });
  t.is(fleet.groups.get("Ops").uri, "sip:Ops@groups.fleet.example");
});

const off = { mode: "off-network" };
const gateway = { address: "127.0.0.1", port: 1, localPort: 2 };
for (const [what, ops, rest, cause] of [
  ["a radio off-network", { ...off, members: ["truck"] }, {}, /"truck" is an LMR radio/],
  ["dual off-network", { ...off, override: "dual" }, {}, /dual needs a server/],
  ["an IWF home off-network", { ...off, home: "iwf" }, {}, /has no IWF/],
  ["a gateway off-network", { ...off, gateway }, {}, /gateway connects to the IWF/],
  ["a long queue off-network", { ...off, queue: 33 }, {}, /the limit is 32/],
  ["a gateway with no radio", { gateway }, {}, /no member has radio: lmr/],
  ["an unknown member", { members: ["bne"] }, {}, /unknown user "bne"; did you mean "ben"/],
  ["a priority for a stranger", { priorities: { truck: 9 } }, {}, /"truck" is not a member/],
  ["a priority of 0", { priorities: { ana: 0 } }, {}, /priorities.ana: .* from 1 to 255/],
  ["a blank right", {}, { types: { a: { mayDeclare: null } } }, /write \[\] for no urgent/],
  ["a right that is none", {}, { types: { a: { mayDeclare: ["normal"] } } }, /emergency/],
  ["a call of no length", {}, { privateCalls: { timeLimit: 0 } }, /from 1s to 24h/],
  ["a repeated member", { members: ["ana", "ANA"] }, {}, /listed twice/],
  ["a list without brackets", { members: "ana, ben" }, {}, /needs brackets/],
  ["a queue that no field can count", { queue: 254 }, {}, /from 0 to 253/],
  ["a unicast group address", { multicast: "10.0.0.1" }, {}, /not a multicast address/],
  ["an unknown type", {}, { types: { crew: { type: "crw" } } }, /did you mean "crew"/],
  ["types in a circle", {}, { types: { a: { type: "b" }, b: { type: "a" } } }, /circle/],
  ["no normal call type", {}, { callTypes: ["emergency"] }, /"normal" must be listed/],
  ["a repeated call type", {}, { callTypes: ["normal", "normal"] }, /listed twice/],
  ["an unknown timer", {}, { timers: { T1011: "1s" } }, /did you mean "T101"/],
  ["a repeat with no pause", {}, { timers: { T201: 0 } }, /out of range/],
  ["half an address for the server", {}, { server: "192.168.1" }, /nor an IPv4 address/],
  ["a domain that breaks a header", {}, { domain: "a>\r\nVia: b" }, /not a domain name/],
  ["a newer version", {}, { version: 2, news: 1 }, /^the file is version 2, which is newer[^\n]*$/],
  ["an older version", {}, { version: 0 }, /version 0, which is older/],
  ["a radio as a discreet listener", {}, { privateCalls: { overriddenAudioTo: "truck" } }, /LMR/],
  ["no users", {}, { users: {} }, /needs a user/],
  ["names that differ by case", {}, { users: { ana: {}, Ana: {} } }, /"Ana" repeats "ana"/],
  ["names that differ by form", {}, { users: { é: {}, "e\u0301": {} } }, /repeats/],
  ["a user called server", {}, { users: { Server: {} } }, /rename the user/],
  ["a line break in a name", {}, { users: { "a\nb": {} } }, /"a\\u000ab" has a control/],
  ["a name too long for an ID", {}, { users: { ["字".repeat(27)]: {} } }, /261 bytes/],
  [
    "a user called recorder, where that could mean either",
    {},
    { users: { recorder: {} }, privateCalls: { overriddenAudioTo: ["recorder"] } },
    /could mean either/,
  ],
]) {
  test(`refuses ${what}`, (t) =>
    t.regex(
      refusal(t, () => fleetWith(ops, rest)),
      cause,
    ));
}

test("refuses two groups on one address or one gateway port", (t) => {
  const group = { members: ["truck"], gateway, multicast: "239.1.1.1" };
  const message = refusal(t, () => fleetFrom({ users, groups: { a: group, b: group } }));
  t.regex(message, /multicast: 239.1.1.1 is also used by "a"/);
  t.regex(message, /gateway: 2 is also used by "a"/);
});

test("all mistakes are reported together, each with its line, cause and nearest word", (t) => {
  const text = `users:
  ana: { priorty: 3 }
  ben: { priority: 300 }
  ana:
groups:
  ops:
    members:
      - ana
      - bem
    override: duel
  spare: { member: [ana] }
`;
  t.deepEqual(refusal(t, () => read(t, text)).split("\n"), [
    'fleet.yaml:2: users.ana: unknown key "priorty"; did you mean "priority"?',
    'fleet.yaml:3: users.ben.priority: "300" is out of range; it must be from 1 to 255',
    'fleet.yaml:4: users: "ana" repeats "ana" on line 2',
    'fleet.yaml:9: groups.ops.members: unknown user "bem"; did you mean "ben"?',
    'fleet.yaml:10: groups.ops.override: "duel" is not valid; did you mean "dual"?',
    'fleet.yaml:11: groups.spare: unknown key "member"; did you mean "members"?',
  ]);
});

test("names stay as typed, in the file's order", (t) => {
  const names = [
    "007",
    "7",
    "no",
    "null",
    "1e3",
    "__proto__",
    "constructor",
    "王芳",
    "سارة",
    "Ana B",
  ];
  const text = `users:\n${names.map((name) => `  ${name}:\n`).join("")}groups:\n  g: { members: [${names}] }`;
  const fleet = read(t, text);
  t.deepEqual([...fleet.users.keys()], names);
  t.deepEqual(
    fleet.groups.get("g").members.map((user) => user.name),
    names,
  );
});

test("anchors and merges are followed", (t) => {
  const { users } = read(
    t,
    "users:\n  ana: &a { priority: 9, hear: both }\n  ben: *a\n  cy: { priority: 2, <<: *a }\ngroups:",
  );
  t.like(users.get("ben"), { priority: 9, hear: "both" });
  t.like(users.get("cy"), { priority: 2, hear: "both" });
});

test("a file name keeps an ordinary name, and never leaves its folder", (t) => {
  for (const name of ["ana", "Ana B", "José", "王芳", "007", "a.b"]) t.is(fileNameFor(name), name);
  t.is(fileNameFor("../../x"), "%2E.%2F..%2Fx");
  t.is(fileNameFor("C:\\x"), "C%3A%5Cx");
  t.not(fileNameFor("a/b"), fileNameFor("a%2Fb"));
});
