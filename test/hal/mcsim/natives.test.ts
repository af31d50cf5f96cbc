import { fileURLToPath } from "node:url";
import { PortableDsp } from "../../../hal/dsp/portable-dsp.js";
import { NODE_CRYPTO } from "../../../host-sim/sockets/node-crypto.js";
import { evaluateInMcsim } from "../../support/mcsim.js";
import { scratch } from "../../support/scratch.js";
import { testInMcsim } from "../../support/sdk.js";
import { exerciseCrypto, exerciseDsp } from "./exercise.js";

const TEXTS = [
  " a b ",
  "007",
  "#1 $(HOME) `x` \\ \" ' !",
  "Caf\u00e9 Cafe\u0301 日本 🙂",
  "é".repeat(16),
];
const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
const runs = [];

async function inXs(t) {
  const modules = { script: pathOf("natives.xs.js"), exercise: pathOf("exercise.js") };
  runs[0] ??= await evaluateInMcsim(scratch(t), modules, { texts: TEXTS });
  return runs[0];
}

testInMcsim("the device's ciphers and hashes agree with Node's", async (t) => {
  t.deepEqual((await inXs(t)).crypto, exerciseCrypto(NODE_CRYPTO));
});

testInMcsim("the DSP's binding agrees with its twin", async (t) => {
  t.deepEqual((await inXs(t)).dsp, exerciseDsp(new PortableDsp()));
});

testInMcsim("audio, clock, DSP, cipher and ESP-NOW link allocate nothing per frame", async (t) => {
  t.deepEqual((await inXs(t)).garbage, { opened: 101, slots: 0, chunkBytes: 0 });
});

testInMcsim("an SSID or a password comes through the SDK byte for byte", async (t) => {
  t.deepEqual(
    (await inXs(t)).texts,
    TEXTS.map((text) => [...Buffer.from(text)]),
  );
});
