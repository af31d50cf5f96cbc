import { closeSync, openSync, truncateSync, writeFileSync, writeSync } from "node:fs";

export const WAV_HEADER_BYTES = 44;
/** Its sizes have 32 bits. */
export const MAX_WAV_SAMPLES = (2 ** 32 - WAV_HEADER_BYTES) / 2;
const BUFFER_SAMPLES = 16_000;

/**
 * A 16-bit mono file of a known length that starts out silent and is filled in as the run goes.
 * It is open only while it writes, since a large fleet has more loudspeakers than a process may
 * have files.
 */
export class WavWriter {
  readonly #path: string;
  readonly #lengthSamples: number;
  readonly #buffer = new DataView(new ArrayBuffer(2 * BUFFER_SAMPLES));
  #startSample = 0;
  #count = 0;

  constructor(path: string, lengthSamples: number, rateHz: number) {
    this.#path = path;
    this.#lengthSamples = lengthSamples;
    writeFileSync(path, wavHeader(2 * lengthSamples, rateHz));
    truncateSync(path, WAV_HEADER_BYTES + 2 * lengthSamples);
  }

  /** What lies past the end of the file is left out. */
  write(block: Int16Array, count: number, atSample: number): void {
    if (atSample !== this.#startSample + this.#count) {
      this.flush();
      this.#startSample = atSample;
    }
    const inside = Math.min(count, this.#lengthSamples - atSample);
    for (let i = 0; i < inside; i++) {
      if (this.#count === BUFFER_SAMPLES) this.flush();
      this.#buffer.setInt16(2 * this.#count++, block[i] as number, true);
    }
  }

  flush(): void {
    if (this.#count === 0) return;
    const file = openSync(this.#path, "r+");
    try {
      const position = WAV_HEADER_BYTES + 2 * this.#startSample;
      for (let done = 0; done < 2 * this.#count; ) {
        done += writeSync(file, this.#buffer, done, 2 * this.#count - done, position + done);
      }
    } finally {
      closeSync(file);
    }
    this.#startSample += this.#count;
    this.#count = 0;
  }
}

export function wavHeader(dataBytes: number, rateHz: number): Buffer {
  const bytes = Buffer.alloc(WAV_HEADER_BYTES);
  bytes.write("RIFF", 0);
  bytes.writeUInt32LE(WAV_HEADER_BYTES - 8 + dataBytes, 4);
  bytes.write("WAVEfmt ", 8);
  bytes.writeUInt32LE(16, 16);
  // PCM, one channel, samples and bytes a second, and bytes and bits a sample.
  bytes.writeUInt16LE(1, 20);
  bytes.writeUInt16LE(1, 22);
  bytes.writeUInt32LE(rateHz, 24);
  bytes.writeUInt32LE(2 * rateHz, 28);
  bytes.writeUInt16LE(2, 32);
  bytes.writeUInt16LE(16, 34);
  bytes.write("data", 36);
  bytes.writeUInt32LE(dataBytes, 40);
  return bytes;
}
