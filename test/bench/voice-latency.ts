// Mouth to ear, from samples: noise goes into one microphone, and every 100 ms a piece of the
// other loudspeaker is found in it again. The relay, like the server, adds no time of its own.
import { rtpSequence } from "../../src/wire/rtp.js";
import { delayAtMs, noise, percentile } from "../support/signals.js";
import { voiceRig } from "../support/voice-rig.js";

const TALK_MS = 10000;
export const BAD_LINK = { jitterMs: 40, loss: 0.05 };

/** One transmission for each seed, to a handset that knows nothing of the link yet. */
export function mouthToEar(network, seeds) {
  const delaysMs = [];
  const arrivals = [];
  let [received, late] = [0, 0];
  for (let seed = 1; seed <= seeds; seed++) {
    const { play, radio } = voiceRig({ network, seed, forMs: TALK_MS + 500 });
    const [ana, ben] = [radio({ say: noise(TALK_MS, seed) }), radio()];
    ben.listen(ana);
    play({ 0: ana.talk, [TALK_MS]: ana.finish });
    for (let atMs = 200; atMs < TALK_MS; atMs += 100) {
      const delayMs = delayAtMs(ana.said, ben.heard, atMs, 400);
      if (delayMs !== undefined) delaysMs.push(delayMs);
    }
    received += ben.voice.counters.received;
    late += ben.voice.counters.late;
    arrivals.push(ben.arrived);
  }
  return { delaysMs, lateShare: late / received, arrivals };
}

/** What a buffer drops of the same packets if it plays `depthMs` after the first, and never adapts. */
function fixedLateShare(arrivals, depthMs) {
  const isLate = arrivals.flatMap((packets) => {
    const transitMs = packets.map(({ atMs, packet }) => atMs - 20 * rtpSequence(packet));
    return transitMs.map((each) => each > transitMs[0] + depthMs);
  });
  return isLate.filter(Boolean).length / isLate.length;
}

const percent = (share) => `${(100 * share).toFixed(2)} %`;

export async function measure() {
  const cleanMs = Math.max(...mouthToEar({}, 1).delaysMs);
  const { delaysMs, lateShare, arrivals } = mouthToEar(BAD_LINK, 20);
  const badMs = percentile(delaysMs, 0.95);
  const fixed = [20, 60].map((ms) => `${percent(fixedLateShare(arrivals, ms))} late at ${ms} ms`);
  return [
    {
      measure: "Mouth to ear through a relay, 10 ms a hop",
      target: "100 ms or less",
      result: `${cleanMs.toFixed(0)} ms`,
      baseline: "3GPP: 300 ms",
      met: cleanMs <= 100,
    },
    {
      measure: "The same with 40 ms jitter and 5 % loss on each hop",
      target: "95 % under 220 ms; under 1 % late",
      result: `95 % within ${badMs.toFixed(0)} ms; ${percent(lateShare)} late`,
      baseline: `a fixed buffer: ${fixed.join(", ")}`,
      met: badMs < 220 && lateShare < 0.01,
    },
  ];
}
