import { type FileHandle, open, rm } from "node:fs/promises";
import { WAV_HEADER_BYTES, wavHeader } from "./wav-writer.js";

/** A 16-bit mono file that is a whole WAV file after every write. One call at a time. */
export class GrowingWav {
  readonly #file: FileHandle;
  readonly #rateHz: number;
  #dataBytes = 0;

  private constructor(file: FileHandle, rateHz: number) {
    this.#file = file;
    this.#rateHz = rateHz;
  }

  /** It never takes the place of a file that is there. */
  static async create(path: string, rateHz: number): Promise<GrowingWav> {
    const file = await open(path, "wx", 0o600);
    try {
      await file.writeFile(wavHeader(0, rateHz));
    } catch (error) {
      await Promise.all([file.close(), rm(path)]);
      throw error;
    }
    return new GrowingWav(file, rateHz);
  }

  get bytes(): number {
    return WAV_HEADER_BYTES + this.#dataBytes;
  }

  /** What is passed over is silent. */
  async write(samples: Int16Array, atSample: number): Promise<void> {
    const at = WAV_HEADER_BYTES + 2 * atSample;
    const { bytesWritten } = await this.#file.write(samples, 0, samples.byteLength, at);
    this.#dataBytes = 2 * atSample + (bytesWritten & ~1);
    await this.#file.write(wavHeader(this.#dataBytes, this.#rateHz), 0, WAV_HEADER_BYTES, 0);
    if (bytesWritten < samples.byteLength) throw new Error("the disk is full");
  }

  close(): Promise<void> {
    return this.#file.close();
  }
}
