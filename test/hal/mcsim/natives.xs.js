// Runs in XS. See natives.test.ts.
import { exerciseCrypto, exerciseDsp } from "exercise";
import { RingAudio } from "hal/audio/ring-audio";
import { chunkBytesInUse, collectGarbage, slotsInUse } from "hal/mcsim/probe";
import { BroadcastLink } from "hal/moddable/broadcast-link";
import { TimerClock } from "hal/moddable/clock";
import { SDK_CRYPTO } from "hal/moddable/crypto";
import { NATIVE_DSP } from "hal/moddable/dsp";
import { exchangePeriod, NATIVE_RINGS } from "hal/moddable/rings";

/** Sends and plays frames through our ports on drivers that do nothing, and weighs the garbage. */
function garbageOfFrames() {
  const time = { ticks: 0 };
  const calls = {};
  const clock = new TimerClock(time, { repeat: (tick) => (calls.tick = tick), schedule() {} });
  const air = new Uint8Array(202);
  const radio = {
    start: (onFrame) => (calls.onFrame = onFrame),
    send(frame) {
      for (let at = 0; at < air.length; at++) air[at] = frame[at];
      calls.waiting = air.length;
    },
    read(frame) {
      const length = calls.waiting;
      frame.set(air);
      calls.waiting = 0;
      return length;
    },
  };
  const aead = SDK_CRYPTO.aead(new Uint8Array(16));
  const [nonce, packet] = [new Uint8Array(12), new Uint8Array(188)];
  const audio = new RingAudio(NATIVE_RINGS, (onWake) => (calls.onWake = onWake), 8000, true);
  const period = new Int16Array(40);
  const self = { address: "10.0.0.1", port: 1 };
  let opened = 0;
  const socket = new BroadcastLink(radio, clock, self.address).open(1, (bytes) => {
    if (aead.open(nonce, bytes, 12, 172)) opened++;
  });
  audio.startPlayback((block, count) => NATIVE_DSP.decode(0, packet, 12, block, 0, count));
  audio.startCapture((block, count) => {
    NATIVE_DSP.encode(0, block, 0, packet, 12, count);
    aead.seal(nonce, packet, 12, 172);
    socket.send(packet, self);
  });
  const frame = () => {
    for (let periods = 0; periods < 4; periods++) if (exchangePeriod(period)) calls.onWake();
    time.ticks += 20;
    calls.tick();
    calls.onFrame();
  };
  exchangePeriod(period);
  frame();
  collectGarbage();
  const slots = slotsInUse();
  const chunkBytes = chunkBytesInUse();
  for (let count = 0; count < 100; count++) frame();
  const moreSlots = slotsInUse() - slots;
  const moreChunkBytes = chunkBytesInUse() - chunkBytes;
  return { opened, slots: moreSlots, chunkBytes: moreChunkBytes };
}

export default ({ texts }) => ({
  crypto: exerciseCrypto(SDK_CRYPTO),
  dsp: exerciseDsp(NATIVE_DSP),
  garbage: garbageOfFrames(),
  texts: texts.map((text) => [...new Uint8Array(ArrayBuffer.fromString(text))]),
});
