// Decides whose voices a loudspeaker is playing, from samples alone.
import { SAMPLE_RATE_HZ } from "../../../../hal/ports/audio.js";
import { TUNES } from "../../../../src/voice/tones.js";
import { FRAME_SAMPLES } from "../../../../src/wire/rtp.js";
import { SAMPLES_PER_MS } from "../../../files/sound/sound.js";
import type { Track } from "./track.js";
import { Frame, type Part, type Sound } from "./unmix.js";
import { energyOf } from "./vectors.js";

/** Stands for a steady sound that no microphone picked up and that is no alert tone. */
export const UNKNOWN_SOUND = "(an unknown sound)";

/** Short, so that it holds nothing from before a change that was made 300 ms ago. */
const RECENT_SAMPLES = 120 * SAMPLES_PER_MS;
/** How far back a voice counts if its talker has paused since, or loss has garbled it. */
export const EARLIER_SAMPLES = 450 * SAMPLES_PER_MS;
const MAX_LAG_SAMPLES = 1500 * SAMPLES_PER_MS;
export const SOUND_SAMPLES = EARLIER_SAMPLES + MAX_LAG_SAMPLES + 1;
const HOP_SAMPLES = FRAME_SAMPLES / 2;
const RECENT_FRAMES = (RECENT_SAMPLES - FRAME_SAMPLES) / HOP_SAMPLES + 1;
/** One frame can match by chance. */
const MIN_FRAMES = 2;
/** Root mean squares: below one a loudspeaker is silent, and below the other a talker pauses. */
const SILENT_LEVEL = 25;
const PAUSE_LEVEL = 500;
/** Speech this far below what is playing is masked by it, which counts as a pause too. */
const MASKED_SHARE = 0.2;
/** An open microphone's latest block is younger than this. */
const OPEN_SAMPLES = 30 * SAMPLES_PER_MS;

const ALERT_PITCHES = Object.values(TUNES).flatMap((tune) => tune.filter((_, i) => i % 2 === 0));
const ALERTS: readonly Sound[] = [...new Set(ALERT_PITCHES)]
  .filter((hz) => hz > 0)
  .map((hz) => {
    const maxLag = Math.ceil(SAMPLE_RATE_HZ / hz);
    const samples = Float64Array.from({ length: EARLIER_SAMPLES + maxLag + 1 }, (_, i) =>
      Math.round(1e4 * Math.sin((2 * Math.PI * hz * i) / SAMPLE_RATE_HZ)),
    );
    return { user: undefined, samples, maxLag };
  });

interface Findings {
  /** For each voice, the delay at which it was found in each frame, latest first. */
  readonly lags: Map<Sound, number[]>;
  unexplained: number;
}

/**
 * @param near The microphones to try first. Of two voices that are alike, the near one is named.
 * @param far Every other microphone.
 */
export function voicesIn(
  loudspeaker: Track,
  near: readonly Track[],
  far: readonly Track[],
  nowSample: number,
): string[] {
  const played = loudspeaker.read(new Float64Array(EARLIER_SAMPLES), nowSample);
  if (energyOf(played) === 0) return [];
  const soundsOf = (microphones: readonly Track[]): Sound[] =>
    microphones
      .filter(({ endSample }) => endSample > nowSample - SOUND_SAMPLES)
      .map((track) => {
        const samples = track.read(new Float64Array(SOUND_SAMPLES), nowSample);
        return { user: track.user, samples, maxLag: MAX_LAG_SAMPLES };
      });
  const [nearSounds, farSounds] = [soundsOf(near), soundsOf(far)];
  const sounds = [...nearSounds, ...farSounds];
  const tiers = [[...nearSounds, ...ALERTS]];
  if (farSounds.length > 0) tiers.push([...sounds, ...ALERTS]);

  const recent = examine(played, tiers, FRAME_SAMPLES, RECENT_SAMPLES);
  const heard = sounds.filter((sound) => (recent.lags.get(sound)?.length ?? 0) >= MIN_FRAMES);
  const garbled = heard.length === 0 && recent.unexplained >= RECENT_FRAMES / 2;
  const open = [...near, ...far].filter(({ endSample }) => endSample > nowSample - OPEN_SAMPLES);
  const recentEnergy = energyOf(played, EARLIER_SAMPLES - RECENT_SAMPLES, RECENT_SAMPLES);
  const level = Math.max(PAUSE_LEVEL, MASKED_SHARE * Math.sqrt(recentEnergy / RECENT_SAMPLES));
  const doubtful = sounds.filter(
    (sound) =>
      !heard.includes(sound) &&
      open.some(({ user }) => user === sound.user) &&
      (garbled || hasPause(sound, level, 0, longestLagOf(sound))),
  );
  if (doubtful.length > 0) {
    const { lags } = examine(played, tiers, RECENT_SAMPLES, EARLIER_SAMPLES);
    for (const sound of doubtful) {
      const found = lags.get(sound) ?? [];
      if (found.length < MIN_FRAMES) continue;
      if (garbled || isPausing(sound, found[0] as number, level)) heard.push(sound);
    }
  }
  if (heard.length === 0 && recent.unexplained === RECENT_FRAMES) return [UNKNOWN_SOUND];
  return heard.map(({ user }) => user as string);
}

/** Unmixes each frame that began from `fromAge` to `toAge` samples ago. */
function examine(played: Float64Array, tiers: Sound[][], fromAge: number, toAge: number): Findings {
  const findings: Findings = { lags: new Map(), unexplained: 0 };
  let guess: Part[] = [];
  for (let age = fromAge; age <= toAge; age += HOP_SAMPLES) {
    const from = played.length - age;
    const frame = new Frame(played.subarray(from, from + FRAME_SAMPLES), age);
    if (frame.energy < FRAME_SAMPLES * SILENT_LEVEL ** 2) continue;
    const parts = frame.unmix(tiers, guess);
    if (parts === undefined) findings.unexplained++;
    else guess = parts;
    for (const { sound, lag } of parts ?? []) {
      findings.lags.set(sound, [...(findings.lags.get(sound) ?? []), lag]);
    }
  }
  return findings;
}

/** Whether too little of the sound would have fallen in the recent window to be made out. */
function isPausing(sound: Sound, lag: number, level: number): boolean {
  return hasPause(sound, level, lag, lag);
}

/** Whether it could be pausing at any of these delays. A steady tone never is. */
function hasPause({ samples }: Sound, level: number, firstLag: number, lastLag: number): boolean {
  const loud: boolean[] = [];
  let loudFrames = 0;
  for (let age = firstLag + FRAME_SAMPLES; age <= lastLag + RECENT_SAMPLES; age += HOP_SAMPLES) {
    const isLoud =
      energyOf(samples, samples.length - age, FRAME_SAMPLES) > FRAME_SAMPLES * level ** 2;
    if (isLoud) loudFrames++;
    if (loud.push(isLoud) < RECENT_FRAMES) continue;
    if (loudFrames <= 2 * MIN_FRAMES) return true;
    if (loud[loud.length - RECENT_FRAMES]) loudFrames--;
  }
  return false;
}

/** The longest delay at which the sound had begun before the recent window. */
function longestLagOf({ samples, maxLag }: Sound): number {
  let first = 0;
  while (first < samples.length && samples[first] === 0) first++;
  return first === samples.length
    ? maxLag
    : Math.min(samples.length - first - RECENT_SAMPLES, maxLag);
}
