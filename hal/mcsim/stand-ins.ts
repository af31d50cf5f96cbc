// What mcsim has in place of the ESP32's I2S, flash and ESP-NOW.
import { CAPTURE_BLOCK_FRAMES, DEVICE_RATE_HZ, PLAYBACK_DMA_FRAMES } from "../audio-buffering.js";
import { type BroadcastRadio, MAX_FRAME_BYTES } from "../moddable/broadcast-link.js";
import type { AudioDrivers, PreferenceDriver, UdpClass, UdpDriver } from "../moddable/drivers.js";
import type { Clock } from "../ports/clock.js";

/** 750 Hz, of which a capture block holds a whole number of periods. */
const PERIOD_FRAMES = 64;
const WRITABLE_BYTES = 5 * 2 * PLAYBACK_DMA_FRAMES;

/** A microphone that hears a tone and a loudspeaker that reports its level, in the real blocks. */
export function toneAudio(clock: Clock, onPlayed: (peak: number) => void): AudioDrivers {
  const period = Int16Array.from(
    { length: PERIOD_FRAMES },
    (_, frame) => 8192 * Math.sin((2 * Math.PI * frame) / PERIOD_FRAMES),
  );
  class Paced {
    readonly start: () => void;
    readonly close: () => void;

    constructor(frames: number, onBlock: () => void) {
      let dueMs = 0;
      const next = (): void => {
        dueMs += (1000 * frames) / DEVICE_RATE_HZ;
        alarm.set(dueMs);
      };
      const alarm = clock.alarm(() => {
        next();
        onBlock();
      });
      this.start = () => {
        dueMs = clock.nowMs();
        next();
      };
      this.close = () => alarm.set(Number.POSITIVE_INFINITY);
    }
  }
  return {
    AudioIn: class extends Paced {
      constructor({ onReadable }: { onReadable(byteCount: number): void }) {
        super(CAPTURE_BLOCK_FRAMES, () => onReadable(2 * CAPTURE_BLOCK_FRAMES));
      }

      read(buffer: ArrayBufferLike): number {
        const frames = new Int16Array(buffer);
        for (let at = 0; at < frames.length; at += PERIOD_FRAMES) frames.set(period, at);
        return buffer.byteLength;
      }
    },
    AudioOut: class extends Paced {
      constructor({ onWritable }: { onWritable(byteCount: number): void }) {
        super(PLAYBACK_DMA_FRAMES, () => onWritable(WRITABLE_BYTES));
      }

      write(buffer: ArrayBufferLike): void {
        onPlayed(Math.max(...new Int16Array(buffer, 0, PERIOD_FRAMES / 2).map(Math.abs)));
      }
    },
  };
}

const MAX_NVS_KEY_LENGTH = 15;

/** Forgets everything when mcsim closes. */
export function memoryPreference(): PreferenceDriver {
  const values = new Map<string, ArrayBuffer>();
  return {
    get: (_domain, key) => values.get(key)?.slice(0),
    set(_domain, key, value) {
      if (!(value instanceof ArrayBuffer)) throw new Error("unsupported type");
      if (key.length > MAX_NVS_KEY_LENGTH) throw new Error("nvs set fail");
      values.set(key, value.slice(0));
    },
  };
}

/** Frames go to a program on this machine, which plays the air and the other handsets. */
export function relayRadio(UDP: UdpClass, relayPort: number): BroadcastRadio {
  let udp: UdpDriver | undefined;
  return {
    start(onReadable) {
      if (udp) throw new Error("the radio failed: ESP_ERR_INVALID_STATE");
      udp = new UDP({ port: 0, onReadable });
    },
    read(frame) {
      if (frame.length < MAX_FRAME_BYTES) throw new RangeError("too small for a frame");
      const packet = udp?.read();
      if (packet === undefined || packet.byteLength > MAX_FRAME_BYTES) return 0;
      frame.set(new Uint8Array(packet));
      return packet.byteLength;
    },
    send(frame, length) {
      try {
        if (length <= MAX_FRAME_BYTES)
          udp?.write(frame.subarray(0, length), "127.0.0.1", relayPort);
      } catch {
        // ESP-NOW loses a frame without a word.
      }
    },
  };
}
