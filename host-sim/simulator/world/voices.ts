import type { SampleRate } from "../../../hal/ports/audio.js";
import { SILENCE, type SoundSource } from "../../files/sound/sound.js";
import type { Fleet } from "../../fleet/fleet.js";
import type { VoiceSource } from "../scenario/scenario.js";
import { membershipsOf } from "./memberships.js";
import { SeededRandom } from "./seeded-random.js";

const TONE_AMPLITUDE = 8192;
const HISS_AMPLITUDE = 128;
/** The band of the default tones, which lies below every alert tone. */
const LOWEST_HZ = 310;
const BAND_HZ = 800;
/** A fleet up to this size has no tone twice. A larger one repeats them in different groups. */
const DISTINCT_TONES = 32;
/** A default tone keeps this far from any tone that the scenario names, if it can. */
const CLEARANCE_HZ = 45;

/** Every user's voice: the one given, or else a tone that nobody in the user's groups has. */
export function voicesOf(
  fleet: Fleet,
  given: ReadonlyMap<string, VoiceSource> = new Map(),
): Map<string, VoiceSource> {
  const voices = new Map(given);
  const named = [...given.values()].flatMap((voice) => ("toneHz" in voice ? [voice.toneHz] : []));
  const isClear = (index: number): boolean =>
    index >= DISTINCT_TONES || named.every((hz) => Math.abs(hz - toneAt(index)) >= CLEARANCE_HZ);
  const takenIn = new Map([...fleet.groups.values()].map((group) => [group, new Set<number>()]));
  let next = 0;
  for (const [name, groups] of membershipsOf(fleet)) {
    if (voices.has(name)) continue;
    const taken = groups.map((group) => takenIn.get(group) as Set<number>);
    let index = next;
    while (!isClear(index) || taken.some((indexes) => indexes.has(index))) index++;
    for (const indexes of taken) indexes.add(index);
    voices.set(name, { toneHz: toneAt(index) });
    next = (index + 1) % DISTINCT_TONES;
  }
  return voices;
}

/** Each tone halves the widest gap that the earlier ones left, so that few tones lie far apart. */
function toneAt(index: number): number {
  let hz = LOWEST_HZ;
  for (let bits = index, gap = BAND_HZ / 2; bits > 0; bits >>= 1, gap /= 2) hz += (bits & 1) * gap;
  return hz;
}

/** A voice as a microphone picks it up, looped from time 0. */
export function soundOf(voice: VoiceSource, user: string, rateHz: SampleRate = 8000): SoundSource {
  if ("toneHz" in voice)
    return tone(voice.toneHz / rateHz, new SeededRandom(0, "hiss", user).uint32());
  const { samples } = voice;
  if (samples.length === 0) return SILENCE;
  return (block, count, atSample) => {
    for (let i = 0; i < count; i++) block[i] = samples[(atSample + i) % samples.length] as number;
  };
}

function tone(cyclesPerSample: number, hissSeed: number): SoundSource {
  const step = 2 * Math.PI * cyclesPerSample;
  const twiceCosine = 2 * Math.cos(step);
  return (block, count, atSample) => {
    let previous = TONE_AMPLITUDE * Math.sin(step * (atSample - 1));
    let value = TONE_AMPLITUDE * Math.sin(step * atSample);
    for (let i = 0; i < count; i++) {
      block[i] = Math.round(value + hiss(atSample + i + hissSeed));
      const next = twiceCosine * value - previous;
      previous = value;
      value = next;
    }
  };
}

/**
 * Noise 38 dB below the tone, which is about what G.711 adds. One period of a pure tone is like any
 * other; with this, a piece that comes out of a loudspeaker can be traced to its moment.
 */
function hiss(sample: number): number {
  let hash = Math.imul(sample ^ (sample >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash ^ (hash >>> 16)) / 2 ** 31) * HISS_AMPLITUDE;
}
