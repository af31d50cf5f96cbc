// Runs in XS. See device-cipher.ts.
import { BlockCipher } from "crypt";
import GCM from "gcm";
import { chunkBytesInUse, collectGarbage, slotsInUse } from "hal/mcsim/probe";
import { SDK_CRYPTO } from "hal/moddable/crypto";
import Time from "time";

const [BATCHES, PACKETS] = [100, 1000];

function measure(seal) {
  seal();
  collectGarbage();
  const slotsAt = slotsInUse();
  const chunkBytesAt = chunkBytesInUse();
  seal();
  const slots = slotsInUse() - slotsAt;
  const chunkBytes = chunkBytesInUse() - chunkBytesAt;
  const timesMs = [];
  for (let batch = 0; batch < BATCHES; batch++) {
    const startMs = Time.ticks;
    for (let packet = 0; packet < PACKETS; packet++) seal();
    timesMs.push(Time.ticks - startMs);
  }
  return { "best µs": (1000 * Math.min(...timesMs)) / PACKETS, slots, chunkBytes };
}

export default function run() {
  const key = new Uint8Array(16).fill(1);
  const [nonce, header] = [new Uint8Array(12).fill(2), new Uint8Array(12)];
  const [payload, packet] = [new Uint8Array(160), new Uint8Array(188)];
  const gcm = new GCM(new BlockCipher("AES", key.buffer));
  const aead = SDK_CRYPTO.aead(key);
  return {
    "the SDK's gcm.js": measure(() =>
      gcm.process(payload.buffer, null, nonce.buffer, header.buffer, true),
    ),
    "xs-gcm.c": measure(() => aead.seal(nonce, packet, 12, 172)),
  };
}
