import { resolve } from "node:path";
import { PortableDsp } from "../../../hal/dsp/portable-dsp.js";
import type { SampleRate } from "../../../hal/ports/audio.js";
import { PAYLOAD_TYPE } from "../../../src/wire/rtp.js";
import { InputError } from "../input-error.js";
import { MAX_CLIP_MS, MAX_WAV_BYTES } from "../limits.js";
import { readBytes } from "../load.js";
import { shellWord } from "../words.js";
import { resample } from "./resample.js";
import type { Clip } from "./sound.js";
import { type Wav, wavOf } from "./wav-chunks.js";

const FORMAT = { pcm: 1, float: 3, aLaw: 6, muLaw: 7 };
const MIN_RATE_HZ = 4000;
const MAX_RATE_HZ = 384_000;

/** Reads one sample, on the scale of 16 bits. */
type SampleReader = (offset: number) => number;

/** Reads a WAV file as mono at `toHz`, with its channels averaged. */
export function readClip(path: string, toHz: SampleRate = 8000): Clip {
  const refuse = (cause: string): never => {
    throw new InputError(`${path}: ${cause}`);
  };
  const convert = `convert it with: ffmpeg -i ${shellWord(path)} -ar ${toHz} -ac 1 converted.wav`;
  const { buffer, byteOffset, length } = readBytes(path, MAX_WAV_BYTES);
  const wav =
    wavOf(Buffer.from(buffer, byteOffset, length)) ??
    refuse(`not a WAV file, or a damaged one; ${convert}`);
  const { channels, rateHz, width } = wav;
  const read = readerFor(wav) ?? refuse(`the sound is not PCM, float, A-law or mu-law; ${convert}`);
  if (rateHz < MIN_RATE_HZ || rateHz > MAX_RATE_HZ) {
    refuse(`the rate is ${rateHz} Hz, and it must be from ${MIN_RATE_HZ} to ${MAX_RATE_HZ}`);
  }
  const frames = channels > 0 ? Math.floor(wav.data.length / (width * channels)) : 0;
  if (frames === 0) refuse("the file holds no sound");
  if ((frames / rateHz) * 1000 > MAX_CLIP_MS) {
    refuse(`the sound is longer than the limit of ${MAX_CLIP_MS / 60_000} minutes`);
  }
  const mono = new Float32Array(frames);
  for (let frame = 0, offset = 0; frame < frames; frame++) {
    let sum = 0;
    for (let channel = 0; channel < channels; channel++, offset += width) sum += read(offset);
    mono[frame] = Number.isFinite(sum) ? sum / channels : 0;
  }
  const samples = Int16Array.from(resample(mono, rateHz, toHz), (sample) =>
    Math.max(-32768, Math.min(32767, Math.round(sample))),
  );
  return { path: resolve(path), rateHz: toHz, samples };
}

function readerFor(wav: Wav): SampleReader | undefined {
  const { data, format, order, width } = wav;
  if (format === FORMAT.pcm && width === 1) return (at) => (data.readUInt8(at) - 128) * 256;
  if (format === FORMAT.pcm && width >= 2 && width <= 8) {
    const place = placeOfSample(wav);
    if (place === undefined) return undefined;
    const [below, length] = place;
    const skip = order === "LE" ? below : width - below - length;
    const [readInt, scale] = [data[`readInt${order}`].bind(data), 256 ** (2 - length)];
    return (at) => readInt(at + skip, length) * scale;
  }
  if (format === FORMAT.float && (width === 4 || width === 8)) {
    const readFloat = data[`read${width === 4 ? "Float" : "Double"}${order}`].bind(data);
    return (at) => readFloat(at) * 32768;
  }
  if ((format === FORMAT.aLaw || format === FORMAT.muLaw) && width === 1) {
    const [codes, levels] = [Uint8Array.from(Array(256).keys()), new Int16Array(256)];
    const law = PAYLOAD_TYPE[format === FORMAT.aLaw ? "pcma" : "pcmu"];
    new PortableDsp().decode(law, codes, 0, levels, 0, 256);
    return (at) => levels[data.readUInt8(at)] as number;
  }
  return undefined;
}

/**
 * Which of a sample's bytes to read, counted from the least significant. Of 24 bits in 4 bytes, the
 * standard has the top three, and arecord the bottom three, under the same header. Undefined if the
 * samples fit neither.
 */
function placeOfSample({
  data,
  order,
  bits,
  width,
}: Wav): [below: number, length: number] | undefined {
  if (width !== 4 || bits > 24) return [Math.max(width - 4, 0), Math.min(width, 4)];
  let [fitsBottom, fitsTop] = [true, true];
  for (let at = 0; at + 4 <= data.length; at += 4) {
    const word = data[`readInt32${order}`](at);
    fitsBottom &&= word >>> 24 === 0 || word >> 23 === -1;
    fitsTop &&= (word & 255) === 0;
  }
  if (fitsBottom) return [0, 3];
  return fitsTop ? [1, 3] : undefined;
}
