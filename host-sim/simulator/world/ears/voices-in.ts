// Decides whose voices a loudspeaker is playing, from samples alone.
import { TUNES } from "../../../../src/voice/tones.js";
import type { Track } from "./track.js";
import { Frame, type Part, type Sound } from "./unmix.js";
import { energyOf } from "./vectors.js";

/** Stands for a steady sound that no microphone picked up and that is no alert tone. */
export const UNKNOWN_SOUND = "(an unknown sound)";

/** Short, so that it holds nothing from before a change that was made 300 ms ago. */
const RECENT_MS = 120;
/** How far back a voice counts if its talker has paused since, or loss has garbled it. */
export const EARLIER_MS = 450;
const MAX_LAG_MS = 1500;
const SOUND_MS = EARLIER_MS + MAX_LAG_MS + 1;
const FRAME_MS = 20;
const HOP_MS = FRAME_MS / 2;
const RECENT_FRAMES = (RECENT_MS - FRAME_MS) / HOP_MS + 1;
/** One frame can match by chance. */
const MIN_FRAMES = 2;
/** Root mean squares: below one a loudspeaker is silent, and below the other a talker pauses. */
const SILENT_LEVEL = 25;
const PAUSE_LEVEL = 500;
/** Speech this far below what is playing is masked by it, which counts as a pause too. */
const MASKED_SHARE = 0.2;
/** An open microphone's latest block is younger than this. */
const OPEN_MS = 30;

const ALERT_PITCHES = Object.values(TUNES).flatMap((tune) => tune.filter((_, i) => i % 2 === 0));
const ALERTS = { 8: alertsAt(8), 16: alertsAt(16) };

function alertsAt(perMs: number): Sound[] {
  return [...new Set(ALERT_PITCHES)]
    .filter((hz) => hz > 0)
    .map((hz) => {
      const cycle = (1000 * perMs) / hz;
      const maxLag = Math.ceil(cycle);
      const samples = Float64Array.from({ length: EARLIER_MS * perMs + maxLag + 1 }, (_, i) =>
        Math.round(1e4 * Math.sin((2 * Math.PI * i) / cycle)),
      );
      return { user: undefined, samples, maxLag };
    });
}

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
  const perMs = loudspeaker.samplesPerMs as keyof typeof ALERTS;
  const played = loudspeaker.read(new Float64Array(EARLIER_MS * perMs), nowSample);
  if (energyOf(played) === 0) return [];
  const soundsOf = (microphones: readonly Track[]): Sound[] =>
    microphones
      .filter(({ endSample }) => endSample > nowSample - SOUND_MS * perMs)
      .map((track) => {
        const samples = track.read(new Float64Array(SOUND_MS * perMs), nowSample);
        return { user: track.user, samples, maxLag: MAX_LAG_MS * perMs };
      });
  const [nearSounds, farSounds] = [soundsOf(near), soundsOf(far)];
  const sounds = [...nearSounds, ...farSounds];
  const tiers = [[...nearSounds, ...ALERTS[perMs]]];
  if (farSounds.length > 0) tiers.push([...sounds, ...ALERTS[perMs]]);

  const recent = examine(played, tiers, FRAME_MS, RECENT_MS);
  const heard = sounds.filter((sound) => (recent.lags.get(sound)?.length ?? 0) >= MIN_FRAMES);
  const garbled = heard.length === 0 && recent.unexplained >= RECENT_FRAMES / 2;
  const open = [...near, ...far].filter(({ endSample }) => endSample > nowSample - OPEN_MS * perMs);
  const latest = played.subarray(-RECENT_MS * perMs);
  const level = Math.max(PAUSE_LEVEL, MASKED_SHARE * Math.sqrt(energyOf(latest) / latest.length));
  const doubtful = sounds.filter(
    (sound) =>
      !heard.includes(sound) &&
      open.some(({ user }) => user === sound.user) &&
      (garbled || hasPause(sound, level, 0, longestLagOf(sound))),
  );
  if (doubtful.length > 0) {
    const { lags } = examine(played, tiers, RECENT_MS, EARLIER_MS);
    for (const sound of doubtful) {
      const found = lags.get(sound) ?? [];
      if (found.length < MIN_FRAMES) continue;
      if (garbled || isPausing(sound, found[0] as number, level)) heard.push(sound);
    }
  }
  if (heard.length === 0 && recent.unexplained === RECENT_FRAMES) return [UNKNOWN_SOUND];
  return heard.map(({ user }) => user as string);
}

/** Unmixes each frame that began from `fromMs` to `toMs` ago. */
function examine(played: Float64Array, tiers: Sound[][], fromMs: number, toMs: number): Findings {
  const perMs = played.length / EARLIER_MS;
  const length = FRAME_MS * perMs;
  const findings: Findings = { lags: new Map(), unexplained: 0 };
  let guess: Part[] = [];
  for (let age = fromMs * perMs; age <= toMs * perMs; age += HOP_MS * perMs) {
    const from = played.length - age;
    const frame = new Frame(played.subarray(from, from + length), age);
    if (frame.energy < length * SILENT_LEVEL ** 2) continue;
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
  const perMs = samples.length / SOUND_MS;
  const length = FRAME_MS * perMs;
  const loud: boolean[] = [];
  let loudFrames = 0;
  for (let age = firstLag + length; age <= lastLag + RECENT_MS * perMs; age += HOP_MS * perMs) {
    const isLoud = energyOf(samples, samples.length - age, length) > length * level ** 2;
    if (isLoud) loudFrames++;
    if (loud.push(isLoud) < RECENT_FRAMES) continue;
    if (loudFrames <= 2 * MIN_FRAMES) return true;
    if (loud[loud.length - RECENT_FRAMES]) loudFrames--;
  }
  return false;
}

/** The longest delay at which the sound had begun before the recent window. */
function longestLagOf({ samples, maxLag }: Sound): number {
  const perMs = samples.length / SOUND_MS;
  let first = 0;
  while (first < samples.length && samples[first] === 0) first++;
  return first === samples.length
    ? maxLag
    : Math.min(samples.length - first - RECENT_MS * perMs, maxLag);
}
