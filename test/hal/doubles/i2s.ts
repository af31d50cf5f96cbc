// The SDK's ESP32 audio drivers in virtual time, as their source and ESP-IDF's have them behave.
import { readFileSync } from "node:fs";

const MANIFEST = readFileSync(new URL("../../../hal/esp32/manifest.json", import.meta.url), "utf8");
const DMA_BYTES = Number(/I2S_DMA_BUFFER_MAX_SIZE=(\d+)/.exec(MANIFEST)[1]);
const WRITABLE_BYTES = 5 * DMA_BYTES;
/** 2,048 bytes of stereo, out of DMA buffers of 240 frames, into a ring of 16,384 bytes. */
const [BLOCK_FRAMES, DMA_FRAMES, RING_FRAMES] = [512, 240, 4096];

/** `post` hands a driver's callback to the machine. */
export function i2sDrivers(scheduler, post, { sharedClocks = true } = {}) {
  const i2s = {
    /** The sound at the microphone, by the time in ms. */
    source: (_atMs) => 0,
    /** Gets each DMA buffer as it starts to play. */
    onPlay: (_frames, _atMs, _rate) => {},
    failWrites: 0,
    leakedBytes: 0,
    open: new Set(),
  };

  class Master {
    constructor(options) {
      if (sharedClocks && i2s.open.size > 0) throw new Error("two I2S masters on one clock pin");
      i2s.open.add(this);
      this.options = options;
      this.framesPerMs = options.sampleRate / 1000;
    }

    /** Calls back with the number of frames so far, after each `frames`, until closed. */
    every(frames, onDone, done = frames, startMs = scheduler.nowMs()) {
      scheduler.at(startMs + done / this.framesPerMs, () => {
        if (!i2s.open.has(this)) return;
        onDone(done);
        this.every(frames, onDone, done + frames, startMs);
      });
    }

    /** As in the driver, one callback at most is on its way. */
    announce(callback) {
      if (this.pending) return;
      this.pending = true;
      post(() => {
        if (i2s.open.has(this)) callback();
        this.pending = false;
      });
    }

    close() {
      i2s.open.delete(this);
    }
  }

  i2s.AudioIn = class extends Master {
    #startMs = 0;
    #recorded = 0;
    #taken = 0;
    #calling = false;

    start() {
      this.#startMs = scheduler.nowMs();
      this.every(DMA_FRAMES, (frames) => {
        if (frames < this.#recorded + BLOCK_FRAMES) return;
        this.#recorded += BLOCK_FRAMES;
        // A full ring looks empty.
        if (this.#recorded - this.#taken >= RING_FRAMES) this.#taken = this.#recorded;
        this.announce(() => {
          this.#calling = true;
          if (this.#recorded > this.#taken)
            this.options.onReadable(2 * (this.#recorded - this.#taken));
          this.#calling = false;
        });
      });
    }

    read(buffer) {
      const frames = new Int16Array(buffer);
      if (this.#recorded === this.#taken) return undefined;
      if (frames.length > this.#recorded - this.#taken) throw new Error("invalid size");
      for (const at of frames.keys()) {
        frames[at] = i2s.source(this.#startMs + this.#taken++ / this.framesPerMs);
      }
      return buffer.byteLength;
    }

    close() {
      if (this.#calling) i2s.leakedBytes += 4 * RING_FRAMES;
      super.close();
    }
  };

  i2s.AudioOut = class extends Master {
    #waiting = [];

    start() {
      const ask = () =>
        this.announce(() =>
          this.options.onWritable(WRITABLE_BYTES - DMA_BYTES * this.#waiting.length),
        );
      // The first buffer plays silence.
      this.every(DMA_BYTES / 2, () => {
        const frames = this.#waiting.shift() ?? new Int16Array(DMA_BYTES / 2);
        i2s.onPlay(frames, scheduler.nowMs(), this.options.sampleRate);
        ask();
      });
      ask();
    }

    write(buffer) {
      if (ArrayBuffer.isView(buffer) && buffer.BYTES_PER_ELEMENT > 1)
        throw new TypeError("invalid buffer");
      if (buffer.byteLength !== DMA_BYTES) throw new Error("a part of a buffer would be held back");
      if (DMA_BYTES * this.#waiting.length >= WRITABLE_BYTES) throw new Error("insufficient space");
      if (i2s.failWrites-- > 0) throw new Error("write failed");
      this.#waiting.push(new Int16Array(buffer).slice());
    }
  };
  return i2s;
}
