// Files as people save them, and files that nobody should.

import { writeFileSync } from "node:fs";
import test from "ava";
import fc from "fast-check";
import { stringify } from "yaml";
import { InputError } from "../../../host-sim/files/input-error.js";
import { Entry } from "../../../host-sim/files/yaml/entry.js";
import { Mistakes } from "../../../host-sim/files/yaml/mistakes.js";
import { fleetFrom, readFleet } from "../../../host-sim/fleet/read-fleet.js";
import { scenarioFrom, scenarioOf } from "../../../host-sim/simulator/scenario/read-scenario.js";
import { refusal, saved } from "../../support/mistakes.js";

const CLEAN = `# The café's fleet
users:
  José:
    priority: 10
    mayOverride: false
  Zoë:
groups:
  ops:
    members: [José, Zoë]
    mode: off-network
    talkLimit: 1.5s
`;
const VALUE = {
  users: { José: { priority: 10, mayOverride: false }, Zoë: {} },
  groups: { ops: { members: ["José", "Zoë"], mode: "off-network", talkLimit: "1500ms" } },
};
const read = (t, content, onNote = () => {}) =>
  readFleet(saved(t, { "fleet.yaml": content }), onNote);
const utf16 = (text) => Buffer.from(text, "utf16le");
const repeated = (count, line) =>
  Array.from({ length: count }, (_, index) => line(index)).join("\n");

for (const [form, content] of Object.entries({
  "UTF-8": CLEAN,
  "a byte-order mark": `\ufeff${CLEAN}`,
  "UTF-16 LE": utf16(`\ufeff${CLEAN}`),
  "UTF-16 BE": utf16(`\ufeff${CLEAN}`).swap16(),
  "UTF-16 with no mark": utf16(CLEAN),
  "Windows-1252": Buffer.from(CLEAN, "latin1"),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  CR: CLEAN.replaceAll("\n", "\r"),
  "decomposed accents": CLEAN.normalize("NFD"),
  "a decomposed reference": CLEAN.replace("[José", "[Jose\u0301"),
  "other letter case": CLEAN.replace(/users|priority|false|off-network|\[.*\]|5s/g, (word) =>
    word.toUpperCase(),
  ),
  "keys in other styles": CLEAN.replace("talkLimit", "talk_limit").replace(
    "mayOverride",
    "May override",
  ),
  "stray spaces": CLEAN.replaceAll(":", " :  ")
    .replace("1.5s", '" 1.5 s "')
    .replace("Zoë]", '"Zoë "]'),
  "no-break spaces": CLEAN.replaceAll(" ", "\u00a0"),
  "quoted numbers": CLEAN.replace("10", '"10"').replace("false", "'no'"),
  "document markers": `---\n${CLEAN}...\n---\n`,
  JSON: JSON.stringify(VALUE),
})) {
  test(`${form} reads as the clean file does`, (t) =>
    t.deepEqual(read(t, content), fleetFrom(VALUE)));
}

test("Windows-1252 is not taken for Latin-1", (t) => {
  const { users } = read(t, Buffer.from("users:\n  \x8aime O\x92Neil:\ngroups:", "latin1"));
  t.deepEqual([...users.keys()], ["Šime O’Neil"]);
});

test("a guess at Windows-1252 is told, also when the file is refused", (t) => {
  const notes = [];
  const onNote = (note) => notes.push(/fleet.yaml: read as Windows-1252/.test(note));
  read(t, CLEAN, onNote);
  read(t, Buffer.from(CLEAN, "latin1"), onNote);
  refusal(t, () => read(t, Buffer.from(`${CLEAN}typo: 1`, "latin1"), onNote));
  t.deepEqual(notes, [true, true]);
});

test("a long file reads the same wherever the first look at its start ends", (t) => {
  const quoted = 'domain: "fleet.\\\n  example"\n';
  for (const text of [quoted + CLEAN, JSON.stringify(VALUE)]) {
    for (let inside = 0; inside < text.length; inside += 3) {
      const padded = `${"#".repeat(2 ** 15 - inside - 1)}\n${text}`;
      t.deepEqual(read(t, padded), fleetFrom(VALUE));
    }
  }
});

const legacy = (name) => Buffer.from(`users:\n  ${name}:\ngroups:`, "latin1");
for (const [form, content, cause] of [
  ["GBK", legacy("\xcd\xf5\xb7\xbc"), /:2: .*code page.*save it as UTF-8/],
  ["Windows-1251", legacy("\xc0\xed\xff"), /:2: .*code page/],
  ["two encodings", Buffer.concat([Buffer.from("# é\n"), legacy("Zo\xeb")]), /:3: .*not UTF-8/],
  ["a lost character", "users:\n  Jos\ufffd:", /:2: .*wrong encoding/],
  ["a binary file", Buffer.from([80, 75, 3, 4, 0, 0]), /not a text file/],
  ["an empty file", "# nothing\n", /the file is empty/],
  ["a tab", "users:\n\tana:", /:2: a tab/],
  ["an open quote", 'users:\n  ana: { type: "crew }\n  ben:\ngroups:', /:2: a quote/],
  ["an open bracket", "groups:\n  ops:\n    members: [ana\nusers:\n  ana:", /:3: .*bracket/],
  ["no space after a colon", "users:\n  ana:\n    priority:10\ngroups:", /:3: .*colon and a space/],
  ["a Markdown fence", `\`\`\`yaml\n${CLEAN}\`\`\``, /:1: a Markdown fence/],
  ["a comment from C", '// mine\n{\n  "users": {}\n}', /:1: a comment starts with "#"/],
  ["two documents", `${CLEAN}---\n${CLEAN}`, /:12: a second document/],
  ["a huge file", " ".repeat(9e6), /limit of 8 MiB/],
  // Both have more than the limit of tokens, which only reading them to the end would tell.
  ["megabytes of rubbish", "a: b: c\n".repeat(1e6), /:1: a second ": "/],
  [
    "a long list that is not YAML",
    `${"ana,10\n".repeat(1e4)}${"#\n".repeat(2e6)}`,
    /:1: this is plain text/,
  ],
  ["deep nesting over many lines", `users:${" [\n".repeat(100)}`, /limit of 32 levels/],
  ["deep nesting", `users: ${"[".repeat(1e5)}`, /limit of 32 levels/],
  ["a long value", `domain: ${"a".repeat(2000)}`, /limit of 1024 characters/],
  [
    "aliases that multiply",
    `a0: &a0 [x]\n${repeated(40, (n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`)}`,
    /with aliases expanded/,
  ],
  ["an alias of itself", "users: &a { ana: *a }", /no anchor above/],
  ["mistakes without end", repeated(500, (n) => `key${n}: 1`), /Stopped after 100 mistakes.$/],
]) {
  test(`${form} is refused with the cause`, (t) =>
    t.regex(
      refusal(t, () => read(t, content)),
      cause,
    ));
}

test("5,000 users and a day of steps are within the limits, and more than the limits are not", (t) => {
  const users = repeated(5000, (n) => `  u${n}:`);
  const members = repeated(5000, (n) => `      - U${n}`);
  const fleet = read(t, `users:\n${users}\ngroups:\n  all:\n    members:\n${members}`);
  t.is(fleet.groups.get("all").members.length, 5000);

  const step = (_, n) => ({ at: `${n * 10}s`, press: "zoë" });
  const day = scenarioFrom({
    fleet: VALUE,
    duration: "24h",
    steps: Array.from({ length: 8641 }, step),
  });
  t.is(day.steps.at(-1).atMs, day.durationMs);

  const crowd = new Map(Array.from({ length: 20001 }, (_, n) => [n, null]));
  t.regex(
    refusal(t, () => fleetFrom({ users: crowd, groups: {} })),
    /limit of 20000/,
  );
  const steps = Array(100001).fill(null);
  t.regex(
    refusal(t, () => scenarioFrom({ fleet: VALUE, steps })),
    /limit of 100000/,
  );
});

test("a damaged file is read or refused, and never crashes the reader", (t) => {
  const steps = [{ at: "2s", call: ["Zoë", "José"], expect: { hears: { Zoë: [] } } }];
  const text = stringify({ fleet: VALUE, network: { loss: "5%" }, steps }, { lineWidth: 0 });
  const pieces = [..."\n \t:,-[]{}#&*!|>'\"%?~0é\\", "<<: ", "&a ", "*a", "---\n", "!!str ", ": "];
  const edit = fc.tuple(fc.nat(text.length), fc.nat(12), fc.constantFrom(...pieces));
  const path = saved(t, { "fuzz.yaml": "" });
  const survives = (edits) => {
    const splice = (text, [at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut);
    writeFileSync(path, edits.reduce(splice, text));
    try {
      scenarioOf(Entry.ofFile(path, new Mistakes()), ".");
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  };
  t.notThrows(() =>
    fc.assert(fc.property(fc.array(edit, { maxLength: 3 }), survives), { seed: 1, numRuns: 800 }),
  );
});
