import fs, {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import test from "ava";
import { readClip } from "../../../../host-sim/files/sound/wav.js";
import { fleetFrom } from "../../../../host-sim/fleet/read-fleet.js";
import { Archive } from "../../../../host-sim/server/recording/archive.js";
import { Recordings } from "../../../../host-sim/server/recording/recordings.js";
import { recordingLimits } from "../../../../host-sim/server/serve-options.js";
import { Scheduler } from "../../../../host-sim/simulator/world/scheduler.js";
import { crew } from "../../../support/call-rig.js";
import { until } from "../../../support/real-sockets.js";
import { scratch } from "../../../support/scratch.js";
import { voicePacket } from "../../../support/voice-packet.js";

const NO_LIMITS = { ageMs: Infinity, bytes: Infinity };
const DAY_MS = 86_400_000;

function rig(t, { folder = scratch(t), limits = NO_LIMITS, call = "ops" } = {}) {
  const clock = new Scheduler();
  const events = [];
  const terms = { rateHz: () => 8000, limits: () => limits };
  const recordings = new Recordings(new Archive(folder), clock, terms, (it) => events.push(it));
  /** The talkers speak together, and are then still on the air. */
  const talk = (talkers, ms, gapMs = 20) => {
    const turns = talkers.map((talker) => ({ talker, callType: "normal", isOver: false }));
    for (let sequence = 0; sequence < ms / 20; sequence++) {
      for (const [ssrc, turn] of turns.entries()) {
        recordings.add(voicePacket(ssrc, sequence), turn, { kind: "group", call });
      }
      clock.advance(gapMs);
    }
    return turns;
  };
  const say = (talkers, ms) => {
    for (const turn of talk(talkers, ms)) turn.isOver = true;
  };
  return { folder, clock, recordings, events, talk, say };
}

function indexOf(folder) {
  const lines = readFileSync(join(folder, "index.jsonl"), "utf8").split("\n");
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}

const samplesOf = (folder, { file }) => readClip(join(folder, file)).samples;

test("each transmission is one file, named by time, group and talker, and whole", async (t) => {
  const { folder, recordings, say } = rig(t);
  say(["ana", "ben"], 500);
  say(["ana"], 45_000);
  await recordings.close();
  const index = indexOf(folder);
  t.deepEqual(
    index.map((it) => [it.talker, it.durationMs, samplesOf(folder, it).length / 8]),
    [
      ["ana", 500, 500],
      ["ben", 500, 500],
      ["ana", 45_000, 45_000],
    ],
  );
  t.regex(index[1].file, /^\d{4}-\d\d-\d\dT\d\d-\d\d-\d\d\.\d{3}Z_ops_ben\.wav$/);
  t.deepEqual(readdirSync(folder).sort(), [...index.map(({ file }) => file), "index.jsonl"].sort());
});

test("voice that comes ever later is kept, though what came before has been written", async (t) => {
  const { folder, recordings, talk } = rig(t);
  talk(["ana"], 4000, 30);
  await recordings.close();
  const sounding = samplesOf(folder, indexOf(folder)[0]).filter((sample) => sample !== 0);
  t.true(sounding.length > 0.98 * 4000 * 8, `${sounding.length / 8} ms`);
});

test("any name makes a file inside the folder, and stays whole in the index", async (t) => {
  const talker = `../${"Ж".repeat(200)}`;
  const { folder, recordings, say } = rig(t, { call: 'a/b:"c"' });
  say([talker], 100);
  await recordings.close();
  t.like(indexOf(folder)[0], { talker, call: 'a/b:"c"' });
  t.is(samplesOf(folder, indexOf(folder)[0]).length, 800);
});

test("a crash loses less than a second, and the next start indexes what is left", async (t) => {
  const { folder, talk, recordings } = rig(t);
  talk(["ana"], 5000);
  const wav = await until(() => readdirSync(folder).find((name) => name.endsWith(".wav")));
  await until(() => readFileSync(join(folder, wav)).length > 44 + 4000 * 16 + 4000);
  t.true(samplesOf(folder, { file: wav }).length > 4000 * 8);
  writeFileSync(join(folder, "index.jsonl"), '{"file":"torn');
  t.like(new Archive(folder).recordings, [{ file: wav, talker: "ana" }]);
  t.true(indexOf(folder)[0].durationMs > 4000);
  t.deepEqual(readdirSync(folder).sort(), [wav, "index.jsonl"]);
  await recordings.close();
});

test("the oldest go first when the folder is full, and no other file is touched", async (t) => {
  const { folder, recordings, say, clock } = rig(t, { limits: { ageMs: Infinity, bytes: 40_000 } });
  writeFileSync(join(folder, "2026-01-01T00-00-00.000Z-0000000a.wav"), "released, with no index");
  for (const talker of ["ana", "ben", "cy", "dee"]) {
    say([talker], 1000);
    clock.advance(1000);
  }
  await recordings.close();
  t.deepEqual(
    indexOf(folder).map(({ talker }) => talker),
    ["cy", "dee"],
  );
  t.is(readdirSync(folder).length, 4);
});

test("old recordings go, and an index cannot name a file elsewhere", async (t) => {
  const outside = join(scratch(t), "outside.wav");
  const folder = scratch(t);
  const line = (file, ageDays) => {
    writeFileSync(join(folder, file), "");
    const startedAt = new Date(Date.now() - ageDays * DAY_MS).toISOString();
    return JSON.stringify({ file, startedAt, rateHz: 8000, call: "ops", talker: "ana" });
  };
  const lines = [line("old.wav", 31), line("young.wav", 29), line(`../..${outside}`, 31)];
  writeFileSync(join(folder, "index.jsonl"), lines.join("\n"));
  await rig(t, { folder, limits: { ageMs: 30 * DAY_MS, bytes: Infinity } }).recordings.close();
  t.deepEqual(readdirSync(folder).sort(), ["index.jsonl", "young.wav"]);
  t.true(existsSync(outside));
});

test("the limits are 30 days and 2000 MB once a group is recorded", (t) => {
  const recorded = fleetFrom(crew([], { groups: { ops: { members: "ana", record: true } } }));
  t.deepEqual(recordingLimits(recorded, {}), { ageMs: 30 * DAY_MS, bytes: 2e9 });
  t.deepEqual(recordingLimits(fleetFrom(crew()), {}), NO_LIMITS);
  t.deepEqual(recordingLimits(fleetFrom(crew()), { recordMb: 5 }), { ageMs: Infinity, bytes: 5e6 });
});

test("a disk that fails costs the recording one warning", async (t) => {
  const { folder, recordings, say, events } = rig(t);
  rmSync(folder, { recursive: true });
  say(["ana"], 2000);
  await recordings.close();
  t.is(events.length, 1);
  t.regex(events[0].text, /^A recording was lost: ENOENT/);
});

test("a line that a full disk cut short costs no later recording its place", async (t) => {
  const { folder, recordings, say, events } = rig(t);
  const index = join(folder, "index.jsonl");
  mkdirSync(index);
  say(["ana"], 100);
  await recordings.close();
  t.like(events, [{ type: "warning" }]);
  rmSync(index, { recursive: true });
  writeFileSync(index, '{"file":"torn');
  say(["ben"], 100);
  await recordings.close();
  t.like(indexOf(folder), [{ talker: "ana" }, { talker: "ben" }]);
});

test.serial("after a crash the server starts on a full disk, and indexes later", async (t) => {
  const crashed = rig(t);
  const { folder } = crashed;
  crashed.talk(["ana"], 100);
  const wav = await until(() => readdirSync(folder).find((name) => name.endsWith(".wav")));
  t.regex(await until(() => readFileSync(join(folder, wav), "latin1"), 5000), /^RIFF/);
  const { writeFileSync: write } = fs;
  const replace = (writeFileSync) =>
    Object.assign(fs, { writeFileSync }) && syncBuiltinESMExports();
  replace(() => {
    throw new Error("ENOSPC");
  });
  t.teardown(() => replace(write));
  await rig(t, { folder }).recordings.close();
  t.like(indexOf(folder), [{ file: wav }]);
  await crashed.recordings.close();
});

test("a recording that cannot be deleted saves no other", async (t) => {
  const limits = { ...NO_LIMITS };
  const { folder, recordings, say, events } = rig(t, { limits });
  say(["ana", "ben"], 100);
  await recordings.close();
  const stuck = join(folder, indexOf(folder)[0].file);
  rmSync(stuck);
  mkdirSync(stuck);
  limits.bytes = 2000;
  say(["cy"], 100);
  await recordings.close();
  t.deepEqual(
    indexOf(folder).map(({ talker }) => talker),
    ["ana", "cy"],
  );
  t.regex(events.at(-1).text, /^The recordings could not be tidied: .*_ana\.wav/);
});

test.serial(
  "talkers who start together, and whose names are cut alike, are all kept",
  async (t) => {
    const { folder, recordings, say } = rig(t);
    const { now } = Date;
    const dateMs = now();
    Date.now = () => dateMs;
    say(
      [1, 2, 3].map((it) => `${"Ж".repeat(48)}${it}`),
      100,
    );
    Date.now = now;
    await recordings.close();
    t.is(indexOf(folder).length, 3);
  },
);

test.serial("a recording's name follows the date when that is set", async (t) => {
  const { folder, recordings, say } = rig(t);
  const { now } = Date;
  Date.now = () => Date.parse("2031-05-06T07:08:09Z");
  say(["ana"], 100);
  Date.now = now;
  await recordings.close();
  t.is(indexOf(folder)[0].file, "2031-05-06T07-08-09.000Z_ops_ana.wav");
});
