import { resolve } from "node:path";
import wavefile from "wavefile";
import { SAMPLE_RATE_HZ } from "../../../hal/ports/audio.js";
import { InputError } from "../input-error.js";
import { MAX_CLIP_MS, MAX_WAV_BYTES } from "../limits.js";
import { readBytes } from "../load.js";
import { shellWord } from "../words.js";
import { resample } from "./resample.js";
import type { Clip } from "./sound.js";

const FORMAT = { pcm: 1, float: 3, aLaw: 6, muLaw: 7, extensible: 0xfffe };
const MIN_RATE_HZ = 4000;
const MAX_RATE_HZ = 384_000;

/** The parts of the library's reading that we use; its own types leave them out. */
interface Chunks {
  readonly container: string;
  readonly fmt: {
    readonly audioFormat: number;
    readonly numChannels: number;
    readonly sampleRate: number;
    readonly bitsPerSample: number;
    readonly subformat: readonly number[];
  };
  readonly data: { readonly samples: Uint8Array };
}

/** Reads one sample, on the scale of 16 bits. */
type SampleReader = (offset: number) => number;

/** Reads a WAV file as 8 kHz mono, with its channels averaged. */
export function readClip(path: string): Clip {
  const refuse = (cause: string): never => {
    throw new InputError(`${path}: ${cause}`);
  };
  const convert = `convert it with: ffmpeg -i ${shellWord(path)} -ar 8000 -ac 1 converted.wav`;
  const wav =
    chunksOf(readBytes(path, MAX_WAV_BYTES)) ??
    refuse(`not a WAV file, or a damaged one; ${convert}`);
  const { numChannels: channels, sampleRate: rateHz, bitsPerSample } = wav.fmt;
  const width = Math.ceil(bitsPerSample / 8);
  const read =
    readerFor(wav, width) ?? refuse(`the sound is not PCM, float, A-law or mu-law; ${convert}`);
  if (rateHz < MIN_RATE_HZ || rateHz > MAX_RATE_HZ) {
    refuse(`the rate is ${rateHz} Hz, and it must be from ${MIN_RATE_HZ} to ${MAX_RATE_HZ}`);
  }
  const frames = channels > 0 ? Math.floor(wav.data.samples.length / (width * channels)) : 0;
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
  const samples = Int16Array.from(resample(mono, rateHz, SAMPLE_RATE_HZ), (sample) =>
    Math.max(-32768, Math.min(32767, Math.round(sample))),
  );
  return { path: resolve(path), samples };
}

function chunksOf(bytes: Uint8Array): Chunks | undefined {
  try {
    return new wavefile.WaveFile(bytes) as unknown as Chunks;
  } catch {
    return undefined;
  }
}

/** The library takes extensible float and G.711 for integers, so samples are read here. */
function readerFor({ container, fmt, data }: Chunks, width: number): SampleReader | undefined {
  const bytes = Buffer.from(data.samples.buffer, data.samples.byteOffset, data.samples.length);
  const order = container === "RIFX" ? "BE" : "LE";
  const format = fmt.audioFormat === FORMAT.extensible ? fmt.subformat[0] : fmt.audioFormat;
  if (format === FORMAT.pcm && width === 1) return (at) => (bytes.readUInt8(at) - 128) * 256;
  if (format === FORMAT.pcm && width >= 2 && width <= 4) {
    const [readInt, scale] = [bytes[`readInt${order}`].bind(bytes), 256 ** (2 - width)];
    return (at) => readInt(at, width) * scale;
  }
  if (format === FORMAT.float && (width === 4 || width === 8)) {
    const readFloat = bytes[`read${width === 4 ? "Float" : "Double"}${order}`].bind(bytes);
    return (at) => readFloat(at) * 32768;
  }
  if ((format === FORMAT.aLaw || format === FORMAT.muLaw) && width === 1) {
    const levels = g711Levels(format === FORMAT.aLaw);
    return (at) => levels[bytes.readUInt8(at)] as number;
  }
  return undefined;
}

function g711Levels(aLaw: boolean): Float64Array {
  const codes = new wavefile.WaveFile();
  codes.fromScratch(1, SAMPLE_RATE_HZ, aLaw ? "8a" : "8m", [...Array(256).keys()]);
  if (aLaw) codes.fromALaw();
  else codes.fromMuLaw();
  return codes.getSamples(true);
}
