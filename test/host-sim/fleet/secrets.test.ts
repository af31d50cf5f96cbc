import {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { join } from "node:path";
import test from "ava";
import { checkFile } from "../../../host-sim/cli/check-file.js";
import { makeSecrets } from "../../../host-sim/fleet/make-secrets.js";
import { fleetFrom, readFleet } from "../../../host-sim/fleet/read-fleet.js";
import { refusal, saved } from "../../support/mistakes.js";

const key = (digit) => digit.repeat(32);
const FLEET = `# Ours
users:
  ana:
  ben:
  "007":
  truck: { radio: lmr }
groups:
  ops: { members: [ana, ben, truck] }
  field: { members: [ana, ben], mode: off-network }
  far: { members: [ben], mode: off-network }
`;
const wifiOf = (t, ssid, password) => {
  const text = `users: { ana: }\ngroups:\nwifi:\n  ssid: ${ssid}\n  password: ${password}\n`;
  return readFleet(saved(t, { "fleet.yaml": text })).wifi;
};
const secretsOf = (path) => {
  const { users, groups } = readFleet(path);
  const owners = [...users.values(), ...groups.values()].filter((owner) => owner.key);
  return Object.fromEntries(owners.map(({ name, password, key }) => [name, { password, key }]));
};

function notesOn(path) {
  const notes = [];
  checkFile(path, (note) => notes.push(note));
  return notes.filter((note) => !note.includes("has no effect"));
}

test("an SSID or a password is kept byte for byte", (t) => {
  const bare = [
    "00123456",
    "1e10",
    "0x1F",
    "1.50",
    "true",
    "My Net!",
    "a#b",
    "e\u0301É",
    "a\u00a0b",
    "é".repeat(16),
  ];
  for (const text of bare) t.deepEqual(wifiOf(t, text, text), { ssid: text, password: text });
  for (const text of [" a  b ", "a #b", "!a", "#a", "null", "a\\b", "\u00a0a"]) {
    t.deepEqual(wifiOf(t, `'${text}'`, `'${text}' # a comment`), { ssid: text, password: text });
  }
  t.regex(
    refusal(t, () => wifiOf(t, "é".repeat(17), "x")),
    /ssid: is longer than 32 bytes/,
  );
});

test("a no-break space in an SSID is pointed out", (t) => {
  const path = saved(t, { "fleet.yaml": `${FLEET}wifi: { ssid: My\u00a0net }` });
  t.regex(notesOn(path)[0], /no-break or invisible space/);
});

test("a password that YAML would change is refused, and is not repeated", (t) => {
  for (const typed of [
    ...["#", "!", "&", "*", "@", "%", "[", "{", "|", "'", '"\\q', "“", "a: "].map(
      (mark) => `${mark}hunter`,
    ),
    ...[" #2", " 2\n    3"].map((rest) => `hunter${rest}`),
    "&hunter 2",
    "[hunter]",
  ]) {
    const message = refusal(t, () => wifiOf(t, "net", typed));
    t.regex(message, /^fleet.yaml:5: /, typed);
    t.notRegex(message, /hunter/, typed);
  }
});

test("no slip around a secret puts it in a message", (t) => {
  for (const user of [
    "{ password: a,hunter }",
    "{ password: a,hunter: 2 }",
    "{ password:hunter }",
    "{ pasword hunter }",
    "{ pasword: hunter }",
    "{ key: hunter }",
    "hunter",
    "\n    priority: 1\n      password:hunter",
  ]) {
    const path = saved(t, { "fleet.yaml": `users:\n  ana: ${user}\ngroups:` });
    t.notRegex(
      refusal(t, () => readFleet(path)),
      /hunter/,
      user,
    );
  }
});

test("secrets come from the fleet or from its secrets file, but not from both", (t) => {
  const fleet = `secrets: s.yaml\nwifi: { ssid: net }\nusers:\n  ana: { key: ${key("A")} }\n  José:\ngroups:`;
  const filed = `users:\n  JOSE\u0301: { key: ${key("0")} }\n  gone: { key: x }\nwifi: { password: 0123 }`;
  const path = saved(t, { "fleet.yaml": fleet, "s.yaml": filed });
  t.like(secretsOf(path), { ana: { key: key("a") }, José: { key: key("0") } });
  t.deepEqual(readFleet(path).wifi, { ssid: "net", password: "0123" });
  const both = saved(t, { "fleet.yaml": fleet, "s.yaml": filed.replace("gone", "ana") });
  t.regex(
    refusal(t, () => readFleet(both)),
    /^fleet.yaml:4: users.ana.key: is also given at s.yaml:3/,
  );
});

test("a fleet that is protected only in part is refused", (t) => {
  const ops = { members: ["ana", "ben"] };
  const field = { ...ops, mode: "off-network" };
  const keyed = { ana: { key: key("1") }, ben: { key: key("2") } };
  const bare = { ana: {}, ben: {} };
  for (const [users, groups, cause] of [
    [{ ...keyed, ben: {} }, { ops }, /have a key, but not "ben", who would talk in the clear/],
    [{ ...bare, ana: { password: "x" } }, { ops }, /have a password, but not "ben"/],
    [keyed, { field }, /have a key, but not "field"/],
    [bare, { ops, field: { ...field, key: key("3") } }, /but not "ana" and "ben"/],
    [keyed, { field: { ...field, key: key("2") } }, /"ben" has the same key/],
    [keyed, { ops: { ...ops, key: key("3") } }, /on-network group has no key/],
    [
      { ...keyed, truck: { radio: "lmr", key: key("3") } },
      { ops },
      /LMR radio has no password or key/,
    ],
  ]) {
    t.regex(
      refusal(t, () => fleetFrom({ users, groups })),
      cause,
    );
  }
  // With no server, a handset has no use for a key of its own.
  t.notThrows(() => fleetFrom({ users: bare, groups: { field: { ...field, key: key("3") } } }));
});

test("a missing or useless secrets file says what to do", (t) => {
  const fleet = `secrets: s.yaml\n${FLEET}`;
  const missing = saved(t, { "fleet.yaml": fleet });
  t.regex(
    refusal(t, () => readFleet(missing)),
    /^fleet.yaml:1: .* is missing.*copy it.*keyup keys fleet.yaml$/,
  );
  const useless = saved(t, { "fleet.yaml": fleet, "s.yaml": "users: { other: { password: x } }" });
  t.regex(
    refusal(t, () => readFleet(useless)),
    /holds no secret of this fleet/,
  );
});

test("making secrets covers each handset and off-network group, privately", (t) => {
  const path = saved(t, { "fleet.yaml": FLEET, ".gitignore": "out" });
  const change = makeSecrets(path);
  t.deepEqual(Object.keys(secretsOf(path)).sort(), ["007", "ana", "ben", "far", "field"]);
  t.is(statSync(change.path).mode & 0o777, 0o600);
  t.is(readFileSync(path, "utf8"), `${FLEET}secrets: "fleet.secrets.yaml"\n`);

  const before = secretsOf(path);
  t.like(makeSecrets(path), { made: [], linked: false });
  t.deepEqual(secretsOf(path), before);
  t.is(readFileSync(join(path, "../.gitignore"), "utf8"), "out\n*.secrets.yaml\n");
  t.deepEqual(readdirSync(join(path, "..")).sort(), [
    ".gitignore",
    "fleet.secrets.yaml",
    "fleet.yaml",
  ]);

  t.deepEqual(notesOn(path), []);
  t.notRegex(
    checkFile(path).summary.join(),
    new RegExp(`${before.ana.key}|${before.ana.password}`),
  );
  chmodSync(change.path, 0o644);
  t.regex(notesOn(path)[0], /chmod 600/);
});

test("a JSON fleet stays JSON", (t) => {
  const value = { users: { ana: {} }, groups: {} };
  const path = saved(t, { "crew.json": JSON.stringify(value, null, 2) });
  makeSecrets(path);
  t.deepEqual(JSON.parse(readFileSync(path, "utf8")), { ...value, secrets: "crew.secrets.yaml" });
});

test("all that a secrets file holds survives an addition", (t) => {
  const filed =
    "# Mine\nUsers:\n  ANA: { Password: 0123 } # set by hand\n  gone: { password: x }\n";
  const path = saved(t, { "fleet.yaml": `secrets: s.yaml\n${FLEET}`, "s.yaml": filed });
  const text = readFileSync(makeSecrets(path).path, "utf8");
  t.is(secretsOf(path).ana.password, "0123");
  for (const part of ["# Mine", "# set by hand", "gone: { password: x }"])
    t.true(text.includes(part));
  t.is(readFileSync(join(path, "../.gitignore"), "utf8"), "/s.yaml\n");
});

test("an empty secrets file is filled", (t) => {
  const path = saved(t, { "fleet.yaml": `secrets: s.yaml\n${FLEET}`, "s.yaml": "" });
  t.is(makeSecrets(path).made.length, 8);
});

test("renewing a user replaces all that the handset held, and nothing else", (t) => {
  const path = saved(t, { "fleet.yaml": FLEET });
  const file = makeSecrets(path).path;
  renameSync(file, `${file}.real`);
  symlinkSync(`${file}.real`, file);
  const before = secretsOf(path);
  t.deepEqual(makeSecrets(path, ["ANA"]).handsets, ["ana", "ben"]);
  const after = secretsOf(path);
  t.deepEqual(
    Object.keys(after).filter((name) => after[name].key !== before[name].key),
    ["ana", "field"],
  );
  t.not(after.ana.password, before.ana.password);
  t.true(lstatSync(file).isSymbolicLink());

  t.regex(
    refusal(t, () => makeSecrets(path, ["anna"])),
    /did you mean "ana"/,
  );
  t.regex(
    refusal(t, () => makeSecrets(path, ["ben", "truck"])),
    /has no secrets/,
  );
  t.deepEqual(secretsOf(path), after);
});

test("a secret in the fleet itself is not renewed behind the writer's back", (t) => {
  const path = saved(t, { "fleet.yaml": "users:\n  ana: { password: x }\ngroups:" });
  t.regex(
    refusal(t, () => makeSecrets(path, ["ana"])),
    /fleet.yaml:2: .*remove it, then renew/,
  );
});
