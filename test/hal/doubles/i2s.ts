// The I2S task in virtual time. Its C is tested in test/hal/audio.
import { VirtualBus } from "../../../host-sim/simulator/board/virtual-bus.js";

/** `post` hands a callback to the machine. `rings` stands for the native ones. */
export function i2sTask(scheduler, post) {
  let bus: VirtualBus;
  const i2s = {
    /** The sound at the microphone, by the time in ms. */
    source: (_atMs) => 0,
    /** Gets what has been played, with the time of its start and its samples a millisecond. */
    onPlay: (_samples, _atMs, _perMs) => {},
    isRunning: false,
    get isMuted() {
      return !bus.microphone.isOn && !bus.loudspeaker.isOn;
    },
    rings: {
      open(rateHz) {
        const perMs = rateHz / 1000;
        bus = new VirtualBus(scheduler, rateHz, { run: post });
        bus.rings.open(rateHz);
        bus.microphone.source = (block, count, at) => {
          for (let i = 0; i < count; i++)
            block[i] = i2s.isRunning ? i2s.source((at + i) / perMs) : 0;
        };
        bus.loudspeaker.onSound = (block, count, at) =>
          i2s.isRunning && i2s.onPlay(block.subarray(0, count), at / perMs, perMs);
      },
      setCapturing: (on) => bus.rings.setCapturing(on),
      read: (block) => bus.rings.read(block),
      unread: () => bus.rings.unread(),
      setPlaying: (on) => bus.rings.setPlaying(on),
      write: (block, count) => bus.rings.write(block, count),
      queued: () => bus.rings.queued(),
      underruns: () => bus.rings.underruns(),
    },
    setRunning(isRunning) {
      if (isRunning === i2s.isRunning) throw new Error("I2S failed: ESP_ERR_INVALID_STATE");
      i2s.isRunning = isRunning;
    },
    start(onWake) {
      if (i2s.isRunning) throw new Error("I2S failed: ESP_ERR_INVALID_STATE");
      i2s.isRunning = true;
      bus.start(onWake);
    },
  };
  return i2s;
}
