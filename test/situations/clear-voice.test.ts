// Wideband, level and repair, from one handset's microphone to another's loudspeaker.
import { fileURLToPath } from "node:url";
import test from "ava";
import { readClip } from "../../host-sim/files/sound/wav.js";
import { ALL_ON, oneTalker } from "../support/one-talker.js";
import { run } from "../support/run.js";
import { amplitudeAt, atLevel, dbfs, noise, peakOf, sine } from "../support/signals.js";

const REPORT = fileURLToPath(new URL("../../host-sim/examples/speech/report.wav", import.meta.url));
const [G722, REDUNDANT] = [9, 121];

const lasting = (ms, soundAt) => (rateHz) => {
  const sound = soundAt(rateHz);
  return Int16Array.from({ length: (ms * rateHz) / 1000 }, (_, at) => sound(at));
};
const lastSecond = ({ heard, said, rateHz }) => heard.subarray(said.length - rateHz, said.length);
const typesOf = (packets) => [...new Set(packets.map(({ bytes }) => bytes[1] & 0x7f))];
const decibels = (ratio) => 20 * Math.log10(ratio);

for (const mode of ["on-network", "off-network"]) {
  test(`${mode}, 6.8 kHz is as loud as 1 kHz, hum is 15 dB down, and DC is gone`, (t) => {
    const mixed = (rateHz) => {
      const tones = [60, 1000, 6800].map((hz) => sine(hz, 2000, rateHz));
      return (at) => tones.reduce((sum, tone) => sum + tone(at), 3000);
    };
    const heard = lastSecond(oneTalker(lasting(2000, mixed), { mode }));
    const [hum, middle, top] = [60, 1000, 6800].map((hz) => amplitudeAt(heard, hz, 16000));
    t.true(Math.abs(decibels(top / middle)) < 1.5);
    t.true(decibels(hum / middle) < -15);
    t.true(Math.abs(heard.reduce((sum, sample) => sum + sample, 0) / heard.length) < 10);
  });
}

test("talkers at -46 and -14 dBFS are heard within 6 dB, with no clipping", (t) => {
  const [quiet, loud] = [-46, -14].map(
    (level) => oneTalker((rateHz) => atLevel(readClip(REPORT, rateHz).samples, level)).heard,
  );
  t.true(Math.abs(dbfs(loud) - dbfs(quiet)) < 6);
  t.true(Math.max(peakOf(quiet), peakOf(loud)) < 30000);
});

test("room noise alone at -60 dBFS is heard under -48", (t) => {
  const room = (rateHz) => atLevel(lasting(5000, () => noise(10000))(rateHz), -60);
  t.true(dbfs(lastSecond(oneTalker(room))) < -48);
});

test("a quiet radio is levelled at the IWF, and only if the fleet asks", (t) => {
  const [asIs, levelled] = [{ codec: "g722" }, ALL_ON].map((fleet) => {
    const users = { ana: {}, truck: { radio: "lmr" } };
    const steps = [{ at: "2s", press: "truck" }];
    const groups = { ops: { members: ["ana", "truck"] } };
    const prepare = (world) => {
      const { microphone, rateHz } = world.radio("truck").board.audio;
      const said = atLevel(readClip(REPORT, rateHz).samples, -46);
      microphone.source = (block, count, at) => {
        for (let i = 0; i < count; i++) block[i] = said[(at + i) % said.length];
      };
    };
    const result = run({ fleet: { ...fleet, users, groups }, steps, duration: "7s" }, { prepare });
    return dbfs(result.loudspeaker("ana").subarray(3 * 16000));
  });
  t.true(asIs < -42 && levelled > -29, `${asIs} and ${levelled} dBFS`);
});

test("on a clean link repair costs nothing, and mouth to ear is at most 100 ms", (t) => {
  const say = lasting(3000, () => noise(6000));
  const [repaired, bare] = [ALL_ON, { codec: "g722" }].map((fleet) => oneTalker(say, { fleet }));
  const mediaOf = ({ result }) => result.packets.filter(({ bytes }) => bytes[0] >> 6 === 2);
  const bytesOf = (take) => mediaOf(take).reduce((sum, { bytes }) => sum + bytes.length, 0);
  t.deepEqual(typesOf(repaired.sent), [G722]);
  t.is(bytesOf(repaired), bytesOf(bare));
  t.true(repaired.heard.findIndex((sample) => Math.abs(sample) > 500) <= 100 * 16);
});

test("under loss each hop has redundancy within 2 s, and drops it 12 s after the loss", (t) => {
  const steps = [{ at: "5s", network: { loss: "0%" } }];
  const say = lasting(16000, (rateHz) => sine(500, 4000, rateHz));
  const { sent } = oneTalker(say, { network: { loss: "10%" }, steps });
  for (const sender of ["ana", "server"]) {
    const typesIn = (fromMs, toMs) =>
      typesOf(sent.filter(({ from, atMs }) => from === sender && atMs > fromMs && atMs < toMs));
    t.deepEqual([typesIn(4000, 6000), typesIn(17000, 19000)], [[REDUNDANT], [G722]]);
  }
});

test("off-network every packet has redundancy, in 501 bytes", (t) => {
  const { sent } = oneTalker(
    lasting(500, () => sine(500)),
    { mode: "off-network" },
  );
  t.deepEqual(typesOf(sent), [REDUNDANT]);
  t.is(Math.max(...sent.map(({ bytes }) => bytes.length)), 501);
});
