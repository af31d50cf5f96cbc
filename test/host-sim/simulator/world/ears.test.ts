import { fileURLToPath } from "node:url";
import test from "ava";
import { PortableDsp } from "../../../../hal/dsp/portable-dsp.js";
import { readClip } from "../../../../host-sim/files/sound/wav.js";
import { fleetFrom } from "../../../../host-sim/fleet/read-fleet.js";
import { Ears } from "../../../../host-sim/simulator/world/ears/ears.js";
import { UNKNOWN_SOUND } from "../../../../host-sim/simulator/world/ears/voices-in.js";
import { SeededRandom } from "../../../../host-sim/simulator/world/seeded-random.js";
import { soundOf, voicesOf } from "../../../../host-sim/simulator/world/voices.js";
import { TUNES } from "../../../../src/voice/tones.js";

const LENGTH = 2 * 8000;
const dsp = new PortableDsp();
const fleet = fleetFrom({
  users: { ana: {}, ben: {}, cy: {}, dee: {}, far: {} },
  groups: { ops: { members: ["ana", "ben", "cy", "dee"] }, other: { members: ["far"] } },
});
const clip = (name) =>
  readClip(
    fileURLToPath(new URL(`../../../../host-sim/examples/speech/${name}.wav`, import.meta.url)),
  );
const VOICES = {
  tones: voicesOf(fleet),
  speech: new Map([
    ["ana", clip("report")],
    ["ben", clip("reply")],
    ["cy", clip("evacuate")],
    ["far", clip("copy")],
  ]),
};

function spoken(voices) {
  const entries = ["ana", "ben", "cy", "far"].map((name) => {
    const samples = new Int16Array(LENGTH);
    soundOf(voices.get(name), name)(samples, LENGTH, 0);
    return [name, samples];
  });
  return Object.fromEntries(entries);
}

/** A voice as it comes off the air. */
function carried(samples, lag, gain = 1) {
  const [bytes, decoded] = [new Uint8Array(LENGTH), new Int16Array(LENGTH)];
  dsp.encode(0, samples, 0, bytes, 0, LENGTH);
  dsp.decode(0, bytes, 0, decoded, 0, LENGTH);
  return (at) => gain * (decoded[at - lag] ?? 0);
}

/** Every microphone is open all along, while dee's loudspeaker plays the sum of `parts`. */
function listen(microphones, parts, checkAtMs = [900, 1300, 1700]) {
  const ears = new Ears(fleet);
  const heard = [];
  for (let at = 0; at < LENGTH; at += 80) {
    for (const [name, samples] of Object.entries(microphones)) {
      ears.microphone(name, samples.subarray(at), 80, at);
    }
    const mix = (_, i) => parts.reduce((sum, part) => sum + part(at + i), 0);
    ears.loudspeaker("dee", Int16Array.from({ length: 80 }, mix), 80, at);
    const nowMs = (at + 80) / 8;
    if (checkAtMs.includes(nowMs)) heard.push(ears.heardBy("dee", nowMs).sort().join(" "));
  }
  return { heard, delay: ears.mouthToEar.summary() };
}

const always = (names) => [names, names, names];
const alert = (at) => 6144 * Math.sin((2 * Math.PI * TUNES.denied[0] * at) / 8000);

for (const [kind, voices] of Object.entries(VOICES)) {
  const said = spoken(voices);
  const { ana, ben, cy, far } = said;

  test(`${kind}: one voice is named, and its delay is found to the sample`, (t) => {
    for (const lag of [613, 2501]) {
      const { heard, delay } = listen(said, [carried(ben, lag, 0.3)]);
      t.deepEqual(heard, always("ben"));
      t.like(delay, { minMs: lag / 8, maxMs: lag / 8 });
    }
  });

  test(`${kind}: two voices are named, with one 6 dB lower`, (t) => {
    t.deepEqual(listen(said, [carried(ana, 700, 0.5), carried(ben, 811)]).heard, always("ana ben"));
  });

  test(`${kind}: a third voice, and one from another group, are noticed`, (t) => {
    const three = [carried(ana, 700, 0.5), carried(ben, 811), carried(cy, 655, 0.5)];
    t.deepEqual(listen(said, three).heard, always("ana ben cy"));
    t.deepEqual(listen(said, [carried(ben, 700), carried(far, 640, 0.25)], [1300]).heard, [
      "ben far",
    ]);
  });

  test(`${kind}: an alert tone is not a voice, and does not hide one`, (t) => {
    t.deepEqual(listen(said, [alert]).heard, always(""));
    t.deepEqual(listen(said, [alert, carried(ana, 700)]).heard, always("ana"));
  });

  test(`${kind}: a voice is followed through lost frames and shifts in time`, (t) => {
    const voice = carried(ana, 600);
    const rough = (at) => (Math.floor(at / 160) % 3 === 0 ? 0 : voice(at - 37 * (at >> 10)));
    t.deepEqual(listen(said, [rough]).heard, always("ana"));
  });

  test(`${kind}: a change of voice shows within 150 ms`, (t) => {
    const [first, second] = [carried(ana, 700), carried(ben, 700)];
    const handedOver = (at) => (at < 9200 ? first(at) : at < 12400 ? second(at) : 0);
    t.deepEqual(listen(said, [handedOver]).heard, ["ana", "ben", ""]);
  });
}

test("a talker who pauses for breath is still heard", (t) => {
  const { ana } = spoken(VOICES.speech);
  ana.fill(0, 8000);
  t.deepEqual(listen({ ana }, [carried(ana, 800)], [1350, 1900]).heard, ["ana", ""]);
});

test("a soft syllable under a loud voice does not lose its talker", (t) => {
  const ana = spoken(VOICES.speech).ana.map((sample, at) => (at < 8000 ? sample : sample / 8));
  const { ben } = spoken(VOICES.tones);
  const parts = [carried(ana, 800, 0.5), carried(ben, 700)];
  t.deepEqual(listen({ ana, ben }, parts, [1250, 1350]).heard, ["ana ben", "ana ben"]);
});

test("a steady noise that nobody made is not taken for silence", (t) => {
  const random = new SeededRandom(1);
  const { heard, delay } = listen(spoken(VOICES.tones), [() => random.below(4000) - 2000], [900]);
  t.deepEqual([heard, delay.count], [[UNKNOWN_SOUND], 0]);
});

test("default tones differ within a group, and keep clear of alerts and of named tones", (t) => {
  const names = Array.from({ length: 120 }, (_, i) => `u${i}`);
  const large = fleetFrom({
    users: Object.fromEntries(names.map((name) => [name, {}])),
    groups: { a: { members: names.slice(0, 50) }, b: { members: names.filter((_, i) => i % 2) } },
  });
  const tones = voicesOf(large);
  const pitches = Object.values(TUNES).flatMap((tune) => tune.filter((hz, i) => hz && i % 2 === 0));
  for (const { members } of large.groups.values()) {
    const hz = members.map(({ name }) => tones.get(name).toneHz);
    t.is(new Set(hz).size, members.length);
    t.true(Math.max(...hz) < Math.min(...pitches) - 80);
  }
  const beside = [...voicesOf(fleet, new Map([["dee", { toneHz: 700 }]])).values()];
  t.is(beside.filter(({ toneHz }) => Math.abs(toneHz - 700) < 45).length, 1);
});
