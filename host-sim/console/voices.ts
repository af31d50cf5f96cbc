import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import type { SampleRate } from "../../hal/ports/audio.js";
import { PACKAGE_ROOT } from "../files/package-root.js";
import type { Clip, SoundSource } from "../files/sound/sound.js";
import { readClip } from "../files/sound/wav.js";
import type { UserRadio } from "../simulator/world/user-radio.js";

const SPEECH_FOLDER = join(PACKAGE_ROOT, "host-sim/examples/speech");
const BREATH_MS = 700;

/** The package's speech clips by name, the longest first. */
export function readClips(rateHz: SampleRate = 8000): Map<string, Clip> {
  const clips = readdirSync(SPEECH_FOLDER)
    .filter((file) => file.endsWith(".wav"))
    .map((file) => readClip(join(SPEECH_FOLDER, file), rateHz))
    .sort((a, b) => b.samples.length - a.samples.length);
  return new Map(clips.map((clip) => [basename(clip.path, ".wav"), clip]));
}

/** Begins when the radio's microphone opens, and says it again for as long as that stays open. */
export function reciting({ samples, rateHz }: Clip, radio: UserRadio): SoundSource {
  const length = samples.length + (BREATH_MS * rateHz) / 1000;
  return (block, count, atSample) => {
    const offset = atSample - radio.board.audio.microphone.startSample;
    for (let i = 0; i < count; i++) {
      block[i] = samples[(offset + i) % length] ?? 0;
    }
  };
}
