import test from "ava";
import {
  amplitudeAt,
  between,
  delayAtMs,
  extentMs,
  isSilent,
  noise,
  sine,
  steepestStep,
} from "../../support/signals.js";
import { voiceRig } from "../../support/voice-rig.js";

/** Two low tones that step by 1,700 at most together, so that a click stands out. */
const [ANA_HZ, BEN_HZ, SMOOTH] = [100, 170, 2200];

function trio(options = {}, anaSays = sine(ANA_HZ), benSays = sine(BEN_HZ)) {
  const rig = voiceRig({ forMs: 3000, ...options });
  const [ana, ben, cy] = [rig.radio({ say: anaSays }), rig.radio({ say: benSays }), rig.radio()];
  /** Each talker's level in the 200 ms from `atMs`, where 1 is unity. */
  const levels = (atMs) =>
    [ANA_HZ, BEN_HZ].map(
      (hz) => Math.round(amplitudeAt(between(cy.heard, atMs, atMs + 200), hz) / 800) / 10,
    );
  return { ...rig, ana, ben, cy, levels };
}

test("two talkers are mixed with one 6 dB lower, and no switch clicks", (t) => {
  for (let shiftMs = 0; shiftMs < 20; shiftMs += 3) {
    const { play, ana, ben, cy, levels } = trio();
    play({
      0: () => cy.listen(ana),
      1: ana.talk,
      [2 + shiftMs]: ben.talk,
      [400 + shiftMs]: () => cy.listen(ben, ana),
      [800 + shiftMs]: () => cy.listen(ben),
      [1200 + shiftMs]: () => cy.listen(ana, ben),
      [1600 + shiftMs]: () => cy.listen(ana),
      [2000 + shiftMs]: () => cy.listen(ben),
      [2400 + shiftMs]: () => cy.voice.reset(),
    });
    t.deepEqual(
      [200, 600, 1000, 1400, 1800, 2200].map((atMs) => levels(atMs).join(" ")),
      ["1 0", "0.5 1", "0 1", "1 0.5", "1 0", "0 1"],
    );
    t.true(steepestStep(cy.heard) < SMOOTH);
    t.true(isSilent(between(cy.heard, 2450, 3000)));
    t.false(cy.audio.loudspeaker.isOn);
  }
});

test("a talker who moves under another and back plays on without a gap", (t) => {
  const { play, ana, ben, cy } = trio({}, () => 8000, sine(0));
  cy.listen(ana);
  play({ 0: ana.talk, 1: ben.talk, 503: () => cy.listen(ben, ana), 1007: () => cy.listen(ana) });
  t.true(between(cy.heard, 100, 2900).every((sample) => sample > 3900));
  t.true(steepestStep(between(cy.heard, 100, 2900)) < 200);
});

test("talkers who are not listed together are never mixed, even on a jittery link", (t) => {
  for (let seed = 1; seed <= 20; seed++) {
    // Both send the same steady level, so a mix would rise above it, and a change dips to nothing.
    const { play, ana, ben, cy } = trio(
      { seed, network: { jitterMs: seed * 2 } },
      () => 8000,
      () => 8000,
    );
    cy.listen(ana);
    play({ 0: ana.talk, 1: ben.talk, [1000 + seed]: () => cy.listen(ben) });
    t.true(cy.heard.every((sample) => sample <= 8000));
    t.true(between(cy.heard, 1000, 1200).some((sample) => sample < 300));
    t.true(between(cy.heard, 1300, 1400).some((sample) => sample > 7800));
  }
});

test("a talker who comes back is heard live", (t) => {
  const { play, ana, ben, cy } = trio({}, noise(3000), sine(0));
  cy.listen(ben, ana);
  play({ 0: ana.talk, 1: ben.talk, 500: () => cy.listen(ben), 1500: () => cy.listen(ben, ana) });
  const backMs = 570 + Math.ceil(extentMs(between(cy.heard, 570, 3000))[0]);
  t.true(backMs > 1500 && backMs < 1580);
  // It starts behind what has been queued of the other talker.
  t.true(delayAtMs(ana.said, cy.heard, backMs) <= 105);
});

test("a sender without the floor is never played, and does not disturb the talker", (t) => {
  const [alone, disturbed] = [false, true].map((isSending) => {
    const { play, ana, ben, cy } = trio();
    play({ 0: () => isSending && ben.talk(), 500: () => cy.listen(ana), 501: ana.talk });
    return cy.heard;
  });
  t.false(isSilent(alone));
  t.true(Buffer.from(alone.buffer).equals(Buffer.from(disturbed.buffer)));
});

test("a talker who goes on without the floor falls silent", (t) => {
  const { play, ana, cy } = trio();
  cy.listen(ana);
  play({ 0: ana.talk, 1000: cy.listen });
  t.true(isSilent(between(cy.heard, 1160, 3000)));
  t.true(steepestStep(cy.heard) < SMOOTH);
});

test("the last word is heard when the end of the floor overtakes it", (t) => {
  for (let seed = 1; seed <= 10; seed++) {
    const lastWord = (at) => (at >= 1980 * 8 && at < 2000 * 8 ? 8000 : 0);
    const { play, clock, ana, cy } = trio({ seed, network: { jitterMs: 40 } }, lastWord);
    cy.listen(ana);
    play({ 0: ana.talk, 2000: () => ana.finish(() => clock.at(clock.nowMs() + 20, cy.listen)) });
    t.true(cy.heard.filter((sample) => sample > 7800).length >= 150);
  }
});

test("a transmission ends with no click and no tail, and a vanished talker soon fades", (t) => {
  for (let endMs = 1000; endMs < 1160; endMs += 11) {
    const { play, clock, ana, ben, cy } = trio();
    let sentMs = 0;
    cy.listen(ana);
    ben.listen(ana);
    const onSent = () => {
      sentMs = ana.sent.length * 20;
      clock.at(clock.nowMs() + 20, cy.listen);
    };
    play({ 0: ana.talk, [endMs]: () => ana.finish(onSent) });
    t.true(extentMs(cy.heard)[1] <= sentMs + 85 + 5);
    t.true(extentMs(ben.heard)[1] <= sentMs + 85 + 60);
    t.true(steepestStep(cy.heard) < SMOOTH);
    t.deepEqual([cy.audio.loudspeaker.isOn, ben.audio.loudspeaker.isOn], [false, false]);
  }
});

test("packets that come just before their talker is named are played", (t) => {
  const { play, ana, cy } = trio({}, (at) => (at < 240 ? 8000 : 0));
  play({ 0: ana.talk, 90: () => cy.listen(ana) });
  const [startMs, endMs] = extentMs(cy.heard);
  t.is(endMs - startMs, 30);
  t.true(startMs >= 90);
});

test("a late entrant hears the talker within 60 ms, live", (t) => {
  const { play, ana, cy } = trio({}, noise(3000));
  play({ 0: ana.talk, 1000: () => cy.listen(ana) });
  const startMs = Math.ceil(extentMs(cy.heard)[0]);
  t.true(startMs > 1000 && startMs < 1060);
  t.true(delayAtMs(ana.said, cy.heard, startMs) <= 90);
});
