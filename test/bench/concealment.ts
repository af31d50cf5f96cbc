// Speech through the voice path with 5 % of its packets lost, against the same with none lost. The
// measure is band-spectral distance: the RMS difference in dB between the two, over 16 bands of
// 20 ms of speech, averaged over the lost frames. Lower is better.
import { join } from "node:path";
import { PortableDsp } from "../../hal/dsp/portable-dsp.js";
import { MISSING } from "../../hal/ports/dsp.js";
import { PACKAGE_ROOT } from "../../host-sim/files/package-root.js";
import { readClip } from "../../host-sim/files/sound/wav.js";
import { SeededRandom } from "../../host-sim/simulator/world/seeded-random.js";
import { amplitudeAt, between } from "../support/signals.js";
import { voiceRig } from "../support/voice-rig.js";

const LOSS = 0.05;
/** Every 50 Hz, which is what 20 ms resolve, in 16 bands from 200 to 3,400 Hz. */
const BANDS = Array.from({ length: 16 }, (_, band) =>
  [0, 50, 100, 150].map((hz) => 200 * (band + 1) + hz),
);
/** Levels count down to 40 dB below the frame's strongest band, so silence is not infinitely bad. */
const RANGE_DB = 40;
/** A frame whose strongest band is below this, some 50 dB under full scale, is a pause. */
const SPEECH_DB = 40;

/** The baseline: a gap is played as zeros. */
function silenceForLoss() {
  const dsp = new PortableDsp();
  const playOut = (state, ring, at, target, count, fadeSamples) => {
    const plain = Int16Array.from({ length: count }, (_, i) => ring[(at + i) % ring.length]);
    const missing = dsp.playOut(state, ring, at, target, count, fadeSamples);
    target.set(plain.map((sample) => (sample === MISSING ? 0 : sample)));
    return missing;
  };
  return { ...dsp, playOut };
}

/** What is heard of `speech` without the packets in `lost`, from its first sample on. */
export function heardOf(speech, lost, dsp = new PortableDsp()) {
  const talkMs = speech.length / 8;
  const { play, radio } = voiceRig({ forMs: Math.ceil(talkMs) + 200 });
  const [ana, ben] = [radio({ say: (at) => speech[at] ?? 0 }), radio({ dsp })];
  let index = 0;
  const sendVoice = (packet) => lost.has(index++) || ben.voice.receive(packet);
  ben.listen(ana);
  play({ 0: () => ana.voice.talk({ ...ana.out, sendVoice }, false) });
  if (ben.voice.counters.scaled > 0)
    throw new Error("Time-scaling has put the frames out of step.");
  // Without the two hops, mouth to ear is 65 ms.
  return between(ben.heard, 65, 65 + talkMs);
}

function bandsDb(samples, frame) {
  const piece = between(samples, 20 * frame, 20 * frame + 20);
  const power = (band) => band.reduce((sum, hz) => sum + amplitudeAt(piece, hz) ** 2, 0);
  return BANDS.map((band) => 10 * Math.log10(power(band)));
}

function distanceDb(wanted, got) {
  const floor = Math.max(...wanted) - RANGE_DB;
  const squares = wanted.map((db, band) => (Math.max(db, floor) - Math.max(got[band], floor)) ** 2);
  return Math.sqrt(mean(squares));
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function spectralDistances(seeds) {
  const [concealed, silent] = [[], []];
  for (const name of ["report", "evacuate", "reply", "copy"]) {
    const speech = readClip(join(PACKAGE_ROOT, `host-sim/examples/speech/${name}.wav`)).samples;
    const whole = heardOf(speech, new Set());
    for (let seed = 1; seed <= seeds; seed++) {
      const random = new SeededRandom(seed, name);
      // The first packet always comes, so that all three start at the same time.
      const frames = Array.from({ length: Math.floor(speech.length / 160) - 1 }, (_, n) => n + 1);
      const lost = new Set(frames.filter(() => random.chance(LOSS)));
      const [ours, baseline] = [heardOf(speech, lost), heardOf(speech, lost, silenceForLoss())];
      for (const frame of lost) {
        const wanted = bandsDb(whole, frame);
        if (Math.max(...wanted) < SPEECH_DB) continue;
        concealed.push(distanceDb(wanted, bandsDb(ours, frame)));
        silent.push(distanceDb(wanted, bandsDb(baseline, frame)));
      }
    }
  }
  return { concealedDb: mean(concealed), silentDb: mean(silent), frames: silent.length };
}

export async function measure() {
  const { concealedDb, silentDb, frames } = spectralDistances(20);
  return [
    {
      measure: `Band-spectral distance of ${frames} lost frames of synthetic speech, at 5 % loss`,
      target: "at most half that of silence",
      result: `${concealedDb.toFixed(1)} dB`,
      baseline: `silence: ${silentDb.toFixed(1)} dB`,
      met: concealedDb <= silentDb / 2,
    },
  ];
}
