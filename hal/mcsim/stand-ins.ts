// What mcsim has in place of the ESP32's I2S, flash and ESP-NOW.
import type { AudioBus } from "../audio/ring-audio.js";
import { PERIOD_MS } from "../audio-buffering.js";
import { type BroadcastRadio, MAX_FRAME_BYTES } from "../moddable/broadcast-link.js";
import type { PreferenceDriver, UdpClass, UdpDriver } from "../moddable/drivers.js";
import { exchangePeriod } from "../moddable/rings.js";
import type { SampleRate } from "../ports/audio.js";
import type { Clock } from "../ports/clock.js";

/** Three whole cycles in a period. */
const TONE_HZ = 600;
const MAX_NVS_KEY_LENGTH = 15;

/** A microphone that hears a tone, and a loudspeaker that reports its level. */
export function toneBus(
  clock: Clock,
  rateHz: SampleRate,
  onPlayed: (peak: number) => void,
): AudioBus {
  const tone = Int16Array.from(
    { length: (rateHz * PERIOD_MS) / 1000 },
    (_, at) => 8192 * Math.sin((2 * Math.PI * TONE_HZ * at) / rateHz),
  );
  const period = new Int16Array(tone.length);
  return (onWake) => {
    let dueMs = clock.nowMs();
    const alarm = clock.alarm(() => {
      for (; dueMs <= clock.nowMs(); dueMs += PERIOD_MS) {
        period.set(tone);
        if (exchangePeriod(period)) onWake();
        onPlayed(Math.max(...period));
      }
      alarm.set(dueMs);
    });
    alarm.set(dueMs);
  };
}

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
