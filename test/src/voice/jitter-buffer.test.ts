import test from "ava";
import { PortableDsp } from "../../../hal/dsp/portable-dsp.js";
import { SeededRandom } from "../../../host-sim/simulator/world/seeded-random.js";
import { TUNES } from "../../../src/voice/tones.js";
import { writeRtpHeader } from "../../../src/wire/rtp.js";
import { between, delayAtMs, isSilent, noise, sine, steepestStep } from "../../support/signals.js";
import { voiceRig } from "../../support/voice-rig.js";

const dsp = new PortableDsp();
const UNTOUCHED = { late: 0, concealedSamples: 0, skippedSamples: 0, scaled: 0 };

function link(options, say = noise(options.forMs)) {
  const rig = voiceRig(options);
  const [ana, ben] = [rig.radio({ say }), rig.radio()];
  ben.listen(ana);
  const delayMs = (atMs) => delayAtMs(ana.said, ben.heard, atMs);
  const change = (network) => () => {
    rig.medium.network = { ...rig.medium.network, ...network };
  };
  return { ...rig, ana, ben, delayMs, change, counters: ben.voice.counters };
}

function throughG711(samples) {
  const [codes, decoded] = [new Uint8Array(samples.length), new Int16Array(samples.length)];
  dsp.encode(0, samples, 0, codes, 0, codes.length);
  dsp.decode(0, codes, 0, decoded, 0, codes.length);
  return decoded;
}

function packetOf(ssrc, sequence, timestamp, samples, marker = false) {
  const packet = new Uint8Array(12 + samples.length);
  writeRtpHeader(packet, 0, marker, sequence & 0xffff, timestamp >>> 0, ssrc);
  dsp.encode(0, samples, 0, packet, 12, samples.length);
  return packet;
}

const same = (a, b) => a.length === b.length && a.every((sample, at) => sample === b[at]);

test("a clean link plays every sample as it was sent, duplicates or not", (t) => {
  for (const duplicate of [0, 0.3]) {
    const { play, ana, ben, counters } = link({ forMs: 10000, network: { duplicate } });
    play({ 0: ana.talk, 9500: ana.finish });
    t.true(same(between(ben.heard, 90, 9585), throughG711(between(ana.said, 5, 9500))));
    t.deepEqual(counters, { ...UNTOUCHED, received: ana.sent.length });
  }
});

test("a clean link is never time-scaled, whatever the phase of the loudspeaker", (t) => {
  for (let phaseMs = 0; phaseMs < 20; phaseMs++) {
    const { play, ana, ben, counters } = link({ forMs: 5000 }, sine(500));
    const again = () => ana.finish(() => ana.talk(phaseMs % 2 === 0));
    play({ 0: () => ben.voice.alert("call"), [100 + phaseMs]: ana.talk, 2500: again });
    t.like(counters, UNTOUCHED);
  }
});

test("what a jittery link taught is there from the start of the next transmission", (t) => {
  const { play, ana, ben, delayMs, counters } = link({ forMs: 15000, network: { jitterMs: 40 } });
  let before = {};
  play({
    0: ana.talk,
    3000: ana.finish,
    3300: () => ben.listen(),
    13000: () => {
      before = { ...counters };
      ben.listen(ana);
      ana.talk();
    },
  });
  t.like(counters, { late: before.late, concealedSamples: before.concealedSamples });
  t.true(delayMs(13300) > 130 && delayMs(13300) < 220);
});

for (const ppm of [200, -200]) {
  test(`clocks ${ppm} ppm apart cause no stutter and no growing delay in five minutes`, (t) => {
    const { play, ana, delayMs, counters } = link({ forMs: 300000 });
    ana.audio.setDrift(ppm);
    play({ 0: ana.talk });
    t.like(counters, { late: 0, concealedSamples: 0, skippedSamples: 0 });
    t.true(counters.scaled > 0 && counters.scaled <= 12);
    for (let atMs = 1000; atMs < 300000; atMs += 10000) t.true(delayMs(atMs) < 105);
  });
}

test("the delay comes back down after a stall", (t) => {
  for (const stallMs of [80, 150, 300, 500]) {
    for (let atMs = 1000; atMs < 1500; atMs += 70) {
      const { play, medium, ana, delayMs, counters } = link({ forMs: 5000 });
      play({ 0: ana.talk, [atMs]: () => medium.stall(stallMs) });
      t.true(delayMs(atMs + stallMs + 2500) <= 105, `${stallMs} ms at ${atMs}`);
      t.is(counters.late, 0);
      t.true(counters.skippedSamples <= Math.max(stallMs - 280, 0) * 8);
    }
  }
});

test("100 ms bunches are ridden out, and the delay comes back down afterwards", (t) => {
  const { play, ana, delayMs, change, counters } = link({ forMs: 12000 });
  let settled = 0;
  play({
    0: ana.talk,
    1000: change({ bunchMs: 100 }),
    3000: () => (settled = counters.concealedSamples),
    6000: change({ bunchMs: 0 }),
  });
  t.like(counters, { late: 0, concealedSamples: settled, skippedSamples: 0 });
  t.true(delayMs(11500) <= 105);
});

test("loss, jitter, stalls and catching up make no click", (t) => {
  for (let seed = 1; seed <= 80; seed++) {
    const network = { jitterMs: 40, loss: 0.1, duplicate: 0.1 };
    const { play, medium, ana, ben } = link({ seed, forMs: 5000, network }, sine(93));
    play({
      0: ana.talk,
      1500: () => medium.stall((seed % 10) * 70),
      3000: () => ana.finish(() => ana.talk()),
      4500: ana.finish,
    });
    t.true(steepestStep(ben.heard) < 1500, `seed ${seed}`);
  }
});

test("packets of any length play whole, across the wrap of both counters", (t) => {
  for (const packetMs of [5, 10, 30, 60, 200]) {
    const { play, ana, ben, counters } = link({ forMs: 4000 });
    const sound = noise(3000);
    const said = Int16Array.from({ length: 3000 * 8 }, (_, at) => sound(at));
    const actions = {};
    for (let n = 0, atMs = 0; atMs < 3000; n++, atMs += packetMs) {
      const piece = between(said, atMs, atMs + packetMs);
      actions[atMs] = () => ben.voice.receive(packetOf(ana.ssrc, n - 3, atMs * 8 - 4000, piece));
    }
    play(actions);
    t.true(same(between(ben.heard, 50, 3045), throughG711(between(said, 5, 3000))), `${packetMs}`);
    t.like(counters, UNTOUCHED);
  }
});

test("a sender whose numbers jump either way is followed", (t) => {
  for (const [sequenceJump, timestampJump] of [
    [0, 1e6],
    [0, -1e6],
    [9000, 5],
    [-9000, -1e9],
    [-10, -1600],
  ]) {
    const { play, ana, ben } = link({ forMs: 2000 });
    const actions = {};
    for (let n = 0; n < 100; n++) {
      const jumped = n < 50 ? 0 : 1;
      const [sequence, timestamp] = [n + jumped * sequenceJump, n * 160 + jumped * timestampJump];
      const packet = packetOf(ana.ssrc, sequence, timestamp, new Int16Array(160).fill(8000));
      actions[n * 20] = () => ben.voice.receive(packet);
    }
    play(actions);
    t.true(between(ben.heard, 1300, 1900).every((sample) => sample > 7800));
  }
});

test("a packet that was overtaken and missed its turn is counted, and never played", (t) => {
  const { play, ana, ben, counters } = link({ forMs: 2000 });
  const send = (n, level) => () =>
    ben.voice.receive(packetOf(ana.ssrc, n, n * 160, new Int16Array(160).fill(level)));
  play({ 0: send(0, 0), 60: send(3, 0), 100: send(1, 8000), 1000: send(2, 8000) });
  t.true(isSilent(ben.heard));
  t.like(counters, { received: 4, late: 2, concealedSamples: 320 });
});

test("no packets and no order of calls make it throw, or leave a side open", (t) => {
  for (let seed = 1; seed <= 20; seed++) {
    const random = new SeededRandom(seed, "fuzz");
    const pick = (...values) => values[random.below(values.length)];
    const { clock, radio } = voiceRig({ forMs: 0 });
    const { voice, audio, talk, finish } = radio({ fullDuplex: seed % 2 === 0 });
    const ssrc = () => pick(undefined, 1, 1, 2, 3);
    const calls = [
      () => voice.listen(ssrc(), ssrc()),
      () => voice.listen(1, ssrc()),
      () => voice.alert(pick(...Object.keys(TUNES))),
      () => voice.setVolume(pick(random.below(14) - 2, Number.NaN, 2.5)),
      () => pick(talk, finish, () => voice.reset())(),
      () =>
        pick(
          () => talk(true),
          () => voice.stop(),
          () => finish(() => voice.stop()),
        )(),
    ];
    let [sequence, timestamp] = [0, 0];
    for (let step = 0; step < 3000; step++) {
      const length = pick(160, 160, 160, 1, random.below(2000));
      sequence += pick(1, 1, 1, 1, 1, 2, -1, random.below(80) - 40);
      timestamp += pick(160, 160, 160, length, random.below(6000) - 3000, random.uint32());
      const samples = new Int16Array(length).fill(random.uint32());
      const packet = packetOf(ssrc() ?? 1, sequence, timestamp, samples, random.chance(0.05));
      if (random.chance(0.1)) packet[random.below(14)] = random.uint32();
      voice.receive(random.chance(0.05) ? packet.subarray(0, random.below(20)) : packet);
      if (random.chance(0.05)) pick(...calls)();
      clock.advance(pick(0, 0, 20, random.below(60)));
    }
    voice.stop();
    clock.advance(1000);
    t.deepEqual([audio.loudspeaker.isOn, audio.microphone.isOn], [false, false]);
    t.true(voice.counters.received > 100);
  }
});
