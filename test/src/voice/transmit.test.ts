import test from "ava";
import { TUNES } from "../../../src/voice/tones.js";
import { rtpCodec, rtpMarker, rtpSequence, rtpSsrc, rtpTimestamp } from "../../../src/wire/rtp.js";
import {
  amplitudeAt,
  between,
  extentMs,
  isSilent,
  sine,
  steepestStep,
} from "../../support/signals.js";
import { voiceRig } from "../../support/voice-rig.js";

// Stated here, so that a change to the code's own number fails the test.
const DEFAULT_VOLUME = 7;
const MAX_VOLUME = 10;

const ALERTS = Object.keys(TUNES).filter((name) => name !== "permit");

function pair(talker = {}, listener = {}) {
  const rig = voiceRig({ forMs: 3000 });
  const [ana, ben] = [rig.radio({ say: sine(500), ...talker }), rig.radio(listener)];
  ben.listen(ana);
  return { ...rig, ana, ben };
}

test("the permit tone is played whole, and capture opens as it ends", (t) => {
  const { play, ana } = pair();
  play({ 103: () => ana.talk(true) });
  const [startMs, endMs] = extentMs(ana.heard);
  t.deepEqual([Math.round(startMs), Math.round(endMs)], [110, 160]);
  t.is(ana.audio.microphone.startSample, 160 * 8);
});

test("a syllable spoken the instant the permit tone ends arrives", (t) => {
  const { play, ana, ben } = pair({ say: (at) => (at >= 160 * 8 && at < 190 * 8 ? 8000 : 0) });
  play({ 100: () => ana.talk(true), 1000: ana.finish });
  const [startMs, endMs] = extentMs(ben.heard);
  t.is(endMs - startMs, 30);
});

test("a release on the last syllable sends it, and none of it opens the next transmission", (t) => {
  for (let releaseMs = 500; releaseMs < 660; releaseMs += 7) {
    const { play, ana, ben } = pair({ say: (at) => (at < releaseMs * 8 ? 8000 : 0) });
    const sentAtCallback = [];
    play({
      100: ana.talk,
      [releaseMs]: () => ana.finish(() => sentAtCallback.push(ana.sent.length)),
      1000: () => t.deepEqual(sentAtCallback, [ana.sent.length]),
      1001: ana.talk,
    });
    const [startMs] = extentMs(ben.heard);
    t.true(between(ben.heard, startMs + 4, startMs + releaseMs - 100).every((x) => x > 7800));
    t.true(isSilent(between(ben.heard, 1000, 3000)));
  }
});

test("a transmission that is cut off sends no more, then or later", (t) => {
  const { play, ana, ben } = pair({ say: (at) => (at < 600 * 8 ? 8000 : 0) });
  const events = [];
  play({
    100: ana.talk,
    495: () => ana.finish(() => events.push("sent")),
    496: () => ana.voice.stop(),
    497: () => t.deepEqual([events, ana.audio.microphone.isOn], [["sent"], false]),
    1000: ana.talk,
  });
  t.false(ana.sent.some(({ atMs }) => atMs > 496 && atMs < 1000));
  t.true(isSilent(between(ben.heard, 1000, 3000)));
  t.deepEqual(events, ["sent"]);
});

test("a release during the permit tone never opens the microphone", (t) => {
  const { play, clock, ana } = pair();
  let sentAtMs = 0;
  play({ 100: () => ana.talk(true), 120: () => ana.finish(() => (sentAtMs = clock.nowMs())) });
  t.deepEqual([sentAtMs, ana.sent, isSilent(ana.said)], [120, [], true]);
});

test("a driver that has gone quiet cannot hold the floor", (t) => {
  const { play, clock, ana } = pair();
  let sentAtMs = 0;
  play({
    100: () => ana.talk(true),
    101: () => ana.audio.stopPlayback(),
    500: () => t.true(ana.sent.length > 0),
    501: () => ana.audio.stopCapture(),
    600: () => ana.finish(() => (sentAtMs = clock.nowMs())),
  });
  t.is(sentAtMs, 850);
});

for (const codec of ["pcmu", "pcma"]) {
  test(`${codec}: numbers run on, timestamps follow the clock, and a marker opens each`, (t) => {
    const { play, ana, ben } = pair({ codec });
    play({ 100: ana.talk, 500: ana.finish, 1500: ana.talk, 1900: ana.finish });
    const packets = ana.sent.map(({ packet }) => packet);
    const since = (packet) => (rtpTimestamp(packet) - rtpTimestamp(packets[0])) >>> 0;
    t.deepEqual(packets.filter(rtpMarker).map(since), [0, 1400 * 8]);
    packets.forEach((packet, index) => {
      t.deepEqual([packet.length, rtpCodec(packet), rtpSsrc(packet)], [172, codec, ana.ssrc]);
      t.is(rtpSequence(packet), rtpSequence(packets[0]) + index);
      if (!rtpMarker(packet)) t.is(since(packet), since(packets[index - 1]) + 160);
    });
    t.true(Math.abs(amplitudeAt(between(ben.heard, 1600, 1900), 500) - 8000) < 100);
  });
}

test("receive, transmit, receive, many times over, works each time", (t) => {
  const { play, radio } = voiceRig({ forMs: 21000 });
  const radios = [radio({ say: sine(400) }), radio({ say: sine(700) })];
  const actions = {};
  for (let turn = 0; turn < 50; turn++) {
    const [talker, listener] = turn % 2 ? radios.toReversed() : radios;
    actions[turn * 407] = () => {
      talker.listen();
      talker.talk(turn % 3 > 0);
      listener.listen(talker);
    };
    actions[turn * 407 + 370] = talker.finish;
  }
  play(actions);
  for (let turn = 0; turn < 50; turn++) {
    const heard = between(radios[1 - (turn % 2)].heard, turn * 407 + 150, turn * 407 + 370);
    t.true(amplitudeAt(heard, turn % 2 ? 700 : 400) > 7800);
  }
});

test("half-duplex: alerts play while talking, but no talker does", (t) => {
  const { play, ana, ben } = pair({}, { say: sine(700) });
  ana.listen(ben);
  play({
    0: ben.talk,
    400: () => ana.voice.alert("denied"),
    500: () => ana.talk(true),
    520: () => ana.voice.alert("call"),
    800: () => ana.voice.alert("warning"),
    1000: () => {
      ana.voice.stop();
      ana.voice.alert("denied");
    },
  });
  t.true(amplitudeAt(between(ana.heard, 530, 560), 700) < 50);
  t.is(ana.audio.microphone.startSample, extentMs(between(ana.heard, 0, 800))[1] * 8);
  t.true(amplitudeAt(between(ana.heard, 810, 840), 2000) > 6000);
  t.true(amplitudeAt(between(ana.heard, 600, 1000), 700) < 50);
  t.true(amplitudeAt(between(ana.heard, 1100, 1300), 1200) > 6000);
  t.true(amplitudeAt(between(ana.heard, 1100, 1300), 700) > 7800);
});

test("full-duplex: both talk, both hear, and alerts play", (t) => {
  const { play, ana, ben } = pair({ fullDuplex: true }, { fullDuplex: true, say: sine(700) });
  ana.listen(ben);
  play({ 0: ben.talk, 500: () => ana.talk(true), 1000: () => ana.voice.alert("denied") });
  t.true(amplitudeAt(between(ana.heard, 450, 650), 700) > 7800);
  t.true(amplitudeAt(between(ana.heard, 1100, 1300), 1200) > 6000);
  t.true(amplitudeAt(between(ben.heard, 1100, 1300), 500) > 7800);
});

test("every alert is its own sound of 400 ms at most, and then the loudspeaker closes", (t) => {
  const sounds = ALERTS.map((alert) => {
    const { play, ben } = pair();
    play({ 0: () => ben.voice.alert(alert), 450: () => t.false(ben.audio.loudspeaker.isOn) });
    const [startMs, endMs] = extentMs(ben.heard);
    const tuneMs = TUNES[alert].reduce((sum, value, index) => sum + (index % 2) * value, 0);
    t.true(Math.abs(endMs - startMs - tuneMs) < 1 && tuneMs <= 400, alert);
    return between(ben.heard, 0, 450).join();
  });
  t.is(new Set(sounds).size, sounds.length);
});

test("each step of volume is 3 dB, zero is silent, and a change does not click", (t) => {
  const { play, ana, ben } = pair({ say: sine(100, 4000) });
  const actions = { 0: ana.talk, 2800: () => ben.voice.setVolume(0) };
  for (let level = 1; level <= MAX_VOLUME; level++) {
    actions[level * 250] = () => ben.voice.setVolume(level);
  }
  play(actions);
  for (let level = 1; level <= MAX_VOLUME; level++) {
    const amplitude = amplitudeAt(between(ben.heard, level * 250 + 100, level * 250 + 300), 100);
    t.true(Math.abs(20 * Math.log10(amplitude / 4000) - 3.01 * (level - DEFAULT_VOLUME)) < 0.1);
  }
  t.true(steepestStep(ben.heard) < 1200);
  t.true(isSilent(between(ben.heard, 2900, 3000)));
});
