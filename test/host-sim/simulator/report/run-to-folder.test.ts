import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { readClip } from "../../../../host-sim/files/sound/wav.js";
import { runToFolder } from "../../../../host-sim/simulator/report/run-to-folder.js";
import { scenarioFrom } from "../../../../host-sim/simulator/scenario/read-scenario.js";
import { testWith } from "../../../support/outside.js";
import { observe } from "../../../support/run.js";
import { scratch } from "../../../support/scratch.js";
import { amplitudeAt } from "../../../support/signals.js";

const RECORDED = scenarioFrom({
  fleet: {
    users: { ana: { priority: 10 }, "../ben": { priority: 50 } },
    groups: { ops: { members: ["ana", "../ben"] } },
    privateCalls: { override: "dual", overriddenAudioTo: ["recorder"] },
  },
  network: { jitter: "35ms", duplicate: "10%" },
  voices: { ana: { tone: 700 } },
  duration: "9.005s",
  steps: [
    { at: "1s", call: ["ana", "../ben"] },
    { at: "2s", press: "ana" },
    { at: "5s", press: "../ben" },
    { at: "8s", release: "../ben" },
  ],
});
const filesIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder).map((file) => [file, readFileSync(join(folder, file), "hex")]),
  );

test("the same seed gives the same bytes, and another seed does not", (t) => {
  const [one, two, other] = [1, 1, 2].map((seed) => {
    const folder = scratch(t);
    runToFolder({ ...RECORDED, seed }, folder);
    return filesIn(folder);
  });
  t.deepEqual(Object.keys(one).sort(), [
    "%2E.%2Fben.wav",
    "air.pcap",
    "ana.wav",
    "recorder.wav",
    "report.html",
    "report.json",
  ]);
  t.true(JSON.stringify(one) === JSON.stringify(two));
  t.true(one["air.pcap"] !== other["air.pcap"]);
});

test("a WAV file is its loudspeaker from time 0 to the end, sample for sample", (t) => {
  const folder = scratch(t);
  runToFolder(RECORDED, folder);
  const { samples } = readClip(join(folder, "%2E.%2Fben.wav"));
  t.is(samples.length, 9005 * 8);
  t.true(samples.subarray(-8).some(Boolean));
  const played = observe(RECORDED).loudspeaker("../ben");
  t.true(played.length === samples.length && played.every((sample, at) => sample === samples[at]));
});

test("the recorder has the overridden voice, unbroken by jitter and duplicates, and no other", (t) => {
  const folder = scratch(t);
  runToFolder(RECORDED, folder);
  const { samples } = readClip(join(folder, "recorder.wav"));
  t.false(
    samples.subarray(0, 5 * 8000).some(Boolean) || samples.subarray(8.3 * 8000).some(Boolean),
  );
  const tone = samples.subarray(5.2 * 8000, 7.9 * 8000);
  // A sine's next sample follows from the two before it, but for noise.
  const twiceCosine = 2 * Math.cos((2 * Math.PI * 700) / 8000);
  t.true(
    tone.every((x, i) => i < 2 || Math.abs(x - twiceCosine * tone[i - 1] + tone[i - 2]) < 1500),
  );
  t.true(Math.abs(Math.max(...tone) - 8192) < 400);
});

testWith(["tshark"], "tshark reads every floor message's fields, and finds no fault", (t) => {
  const scenario = scenarioFrom({
    fleet: {
      users: {
        ana: { priority: 10 },
        ben: { priority: 20 },
        cy: { receiveOnly: true },
        dee: { priority: 90 },
      },
      groups: { ops: { members: ["ana", "ben", "cy", "dee"], talkLimit: "20s" } },
    },
    steps: [
      { at: "1.5s", press: "cy" },
      { at: "2s", press: "ben" },
      { at: "2.3s", press: "ana" },
      { at: "3.5s", press: "dee" },
      { at: "4s", release: "dee" },
      { at: "4.5s", release: "ana" },
    ],
  });
  const folder = scratch(t);
  runToFolder(scenario, folder, { audio: false });
  const { packets, world } = observe(scenario);
  const addressOf = (name) => world.radio(name).board.link.address();
  const expected = [
    [0, "ben", { priority: "20", floor_ind: "32768" }],
    [1, "ben", { duration: "20", priority: "20" }],
    [2, "cy", { granted_partys_id: "sip:ben@fleet.example", perm_to_req_floor: "0" }],
    [2, "ana", { granted_partys_id: "sip:ben@fleet.example", perm_to_req_floor: "1" }],
    [3, "cy", { "rej_cause.floor_deny": "5" }],
    [4, "dee", {}],
    [5, "ana", { msg_seq_num: "1" }],
    [6, "ben", { "rej_cause.floor_revoke": "4" }],
    [8, "ana", {}],
    [9, "ana", { queue_pos_inf: "1", queue_pri_lev: "10" }],
    [10, "dee", { source: "2", msg_type: "4" }],
  ];
  const columnOf = (field) =>
    `rtcp.${field === "granted_partys_id" ? "" : "app_data."}mcptt.${field}`;
  const mcptt = [...new Set(expected.flatMap(([, , fields]) => Object.keys(fields)))];
  const columns = [
    ...["frame.time_epoch", "ip.src", "ip.dst", "udp.payload", "rtcp.app.subtype", "rtcp.app.name"],
    ...["ip.checksum.status", "udp.checksum.status", "_ws.malformed", "_ws.expert"],
    ...mcptt.map(columnOf),
  ];
  const args = [
    "-r",
    join(folder, "air.pcap"),
    "-T",
    "fields",
    ...columns.flatMap((c) => ["-e", c]),
  ];
  const checks = ["-o", "ip.check_checksum:TRUE", "-o", "udp.check_checksum:TRUE"];
  const rows = execFileSync("tshark", [...args, ...checks], { stdio: "pipe", maxBuffer: 1e8 })
    .toString()
    .split("\n")
    .slice(0, -1)
    .map((line) => line.split("\t"))
    .map((cells) => Object.fromEntries(columns.map((column, i) => [column, cells[i]])));

  t.deepEqual(
    rows.map((row) => [
      Math.round(1000 * row["frame.time_epoch"]),
      row["ip.dst"],
      row["udp.payload"],
    ]),
    packets.map(({ atMs, destination, bytes }) => [
      atMs,
      destination.address,
      Buffer.from(bytes).toString("hex"),
    ]),
  );
  const isSound = (row) =>
    row["ip.checksum.status"] + row["udp.checksum.status"] === "11" &&
    row["_ws.malformed"] + row["_ws.expert"] === "";
  t.deepEqual(
    rows.filter((row) => !isSound(row)),
    [],
  );
  for (const [subtype, user, fields] of expected) {
    const row = rows.find(
      (row) =>
        row["rtcp.app.name"] === "MCPT" &&
        row["rtcp.app.subtype"] % 16 === subtype &&
        [row["ip.src"], row["ip.dst"]].includes(addressOf(user)),
    );
    t.truthy(row, `subtype ${subtype}`);
    for (const [field, value] of Object.entries(fields)) {
      t.is(row[columnOf(field)], value, `${field} of subtype ${subtype}`);
    }
  }
});

const wideband = (rest) =>
  scenarioFrom({
    fleet: {
      codec: "g722",
      users: { ana: { priority: 10 }, ben: { priority: 50 } },
      groups: { ops: { members: ["ana", "ben"] } },
      privateCalls: { override: "dual", overriddenAudioTo: ["recorder"] },
    },
    ...rest,
  });

test("with G.722 every WAV file is at 16 kHz, and a 6.5 kHz voice is heard and recorded", (t) => {
  const folder = scratch(t);
  const steps = [
    { at: "1s", call: ["ana", "ben"] },
    { at: "2s", press: "ana" },
    { at: "3s", expect: { hears: { ben: ["ana"] } } },
    { at: "3s", press: "ben" },
  ];
  t.true(runToFolder(wideband({ voices: { ana: { tone: 6500 } }, steps }), folder).passed);
  for (const [file, fromMs] of [
    ["ben.wav", 2500],
    ["recorder.wav", 3500],
  ]) {
    const bytes = readFileSync(join(folder, file));
    t.deepEqual([bytes.readUInt32LE(24), bytes.length], [16000, 44 + 4 * 2 * 16000]);
    const { samples } = readClip(join(folder, file), 16000);
    t.true(amplitudeAt(samples.subarray(16 * fromMs, 16 * (fromMs + 400)), 6500, 16000) > 7500);
  }
});

test("a run that is too long for its WAV files is refused before it starts", (t) => {
  t.throws(() => runToFolder(wideband({ duration: "40h" }), scratch(t)), {
    message: /holds 37 hours at 16000 Hz.*--no-audio/,
  });
});
