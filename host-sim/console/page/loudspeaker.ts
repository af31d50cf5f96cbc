import type { SampleRate } from "../../../hal/ports/audio.js";

/** How far ahead sound is queued, so that uneven arrival leaves no gap. */
const CUSHION_S = 0.08;
const MAX_AHEAD_S = 0.4;

/** Plays a radio's loudspeaker through the computer's. */
export class Loudspeaker {
  #context: AudioContext | undefined;
  #rateHz: SampleRate = 8000;
  #nextS = 0;

  /** A page can outlive its process, and the next may have another codec. */
  setRate(rateHz: SampleRate): void {
    if (rateHz === this.#rateHz) return;
    this.#rateHz = rateHz;
    if (this.#context === undefined) return;
    void this.#context.close();
    this.#context = undefined;
    this.#nextS = 0;
    this.wake();
  }

  get isAwake(): boolean {
    return this.#context?.state === "running";
  }

  /** A browser allows sound only after a click or a key. A touch counts only when it ends. */
  wakeOnInput(): void {
    for (const type of ["pointerdown", "pointerup", "keydown"]) {
      addEventListener(type, () => this.wake(), { capture: true });
    }
  }

  wake(): void {
    // At the radio's own rate blocks join exactly, and the browser resamples the whole stream.
    this.#context ??= new AudioContext({ sampleRate: this.#rateHz });
    if (this.#context.state !== "running") void this.#context.resume();
  }

  play(samples: Int16Array): void {
    const context = this.#context;
    if (context?.state !== "running" || this.#nextS > context.currentTime + MAX_AHEAD_S) return;
    if (this.#nextS < context.currentTime) {
      this.#nextS = Math.ceil((context.currentTime + CUSHION_S) * this.#rateHz) / this.#rateHz;
    }
    const buffer = this.#bufferOf(context, [samples]);
    start(context, buffer, this.#nextS);
    this.#nextS += buffer.duration;
  }

  /** Plays these at once, beside the radio's own sound. The function that it gives stops them. */
  playAll(blocks: readonly Int16Array[]): () => void {
    const context = this.#context;
    if (context?.state !== "running") return () => {};
    const source = start(context, this.#bufferOf(context, blocks));
    return () => source.stop();
  }

  /** The same for a WAV file, at its own rate. */
  async playFile(wav: ArrayBuffer, onEnd: () => void): Promise<() => void> {
    const context = new AudioContext();
    const buffer = await context.decodeAudioData(wav).catch((error: Error) => {
      void context.close();
      throw error;
    });
    const source = start(context, buffer);
    source.addEventListener("ended", () => context.close().then(onEnd));
    return () => source.stop();
  }

  #bufferOf(context: AudioContext, blocks: readonly Int16Array[]): AudioBuffer {
    const length = blocks.reduce((sum, block) => sum + block.length, 0);
    const buffer = context.createBuffer(1, length, this.#rateHz);
    const channel = buffer.getChannelData(0);
    let at = 0;
    for (const block of blocks) for (const sample of block) channel[at++] = sample / 0x8000;
    return buffer;
  }
}

function start(context: AudioContext, buffer: AudioBuffer, atS = 0): AudioBufferSourceNode {
  const source = new AudioBufferSourceNode(context, { buffer });
  source.connect(context.destination);
  source.start(atS);
  return source;
}
