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

test("a stall that swallows the end of a transmission does not delay the next", (t) => {
  const { play, medium, ana, delayMs } = link({ forMs: 6000 });
  play({ 0: ana.talk, 800: () => medium.stall(1200), 1200: ana.finish, 5000: ana.talk });
  t.true(delayMs(5150) <= 100);
});

test("a stall of 500 ms loses nothing", (t) => {
  const { play, medium, ana, counters } = link({ forMs: 3000 });
  play({ 0: ana.talk, 1000: () => medium.stall(500) });
  t.like(counters, { late: 0, skippedSamples: 0 });
});

for (const bunchMs of [205, 307, 410]) {
  test(`bunches of ${bunchMs} ms break voice only until one has come, and then let go`, (t) => {
    for (let startMs = 0; startMs < bunchMs; startMs += 83) {
      const { play, ana, change, delayMs, counters } = link({ forMs: 12000, network: { bunchMs } });
      let taught = 0;
      play({
        [startMs]: ana.talk,
        [startMs + 3 * bunchMs]: () => (taught = counters.concealedSamples),
        3000: ana.finish,
        [4000 + startMs]: ana.talk,
        6999: () => t.like(counters, { late: 0, skippedSamples: 0, concealedSamples: taught }),
        7000: change({ bunchMs: 0 }),
      });
      t.true(delayMs(11500) <= 105);
    }
  });
}

test("a start that was held for a dozing handset is played whole, and the delay comes down", (t) => {
  for (const heldMs of [102, 307]) {
    const rest = noise(12000);
    const firstWord = (at) => (at % 32000 < 400 ? 12000 : rest(at));
    const { play, clock, medium, ana, ben, delayMs } = link({ forMs: 12000 }, firstWord);
    // The floor's news is read after the voice that came with it.
    const press = () => {
      ben.listen();
      medium.stall(heldMs);
      ana.talk();
      clock.at(clock.nowMs() + heldMs + 11, () => ben.listen(ana));
    };
    play({ 0: press, 3500: ana.finish, 4000: press, 7500: ana.finish, 8000: press });
    for (const atMs of [0, 4000, 8000]) {
      const loud = between(ben.heard, atMs, atMs + 500).filter((sample) => sample > 11000);
      t.true(loud.length > 320, `${heldMs} ms at ${atMs}: ${loud.length}`);
      t.true(delayMs(atMs + 3000) <= 105, `${heldMs} ms at ${atMs}`);
    }
  }
});

test("G.722 that comes out of order plays as it does in order", (t) => {
  const rig = voiceRig({ forMs: 1000 });
  const talker = rig.radio({ say: noise(1000), codec: "g722" });
  rig.play({ 0: talker.talk });
  const [inOrder, swapped] = [0, 1].map((swaps) => {
    const { play, radio } = voiceRig({ forMs: 1500 });
    const ben = radio();
    ben.listen(talker);
    const pairs = Array.from({ length: 20 }, (_, pair) => [
      40 * pair,
      () => {
        for (const n of pair > 0 && swaps ? [1, 0] : [0, 1]) {
          ben.voice.receive(talker.sent[2 * pair + n].packet);
        }
      },
    ]);
    play(Object.fromEntries(pairs));
    return ben.heard;
  });
  t.true(!isSilent(inOrder) && same(inOrder, swapped));
});

test("redundancy adds no delay until packets are lost, and none after", (t) => {
  const { play, ana, delayMs, change, counters } = link({ forMs: 14000 });
  ana.out.repair = { takeRedundancy: () => true };
  play({ 0: ana.talk, 2000: change({ loss: 0.1 }), 6000: change({ loss: 0 }) });
  t.true(delayMs(1500) <= 90 && delayMs(13500) <= 105);
  // Of 200 frames, 38 would be lost without it.
  t.true(counters.concealedSamples < 14 * 160, `${counters.concealedSamples}`);
  t.true(counters.scaled < 30, `${counters.scaled}`);
});
