// Real speech through the whole simulator, judged by the public implementations of STOI and PESQ.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { resample } from "../../host-sim/files/sound/resample.js";
import { ALL_ON, oneTalker } from "../support/one-talker.js";
import { atLevel, dbfs, peakOf } from "../support/signals.js";
import { sum } from "./row.js";
import { inScratch } from "./scratch-folder.js";

/** LibriVox readings, as Debian's pocketsphinx-testdata has them: 16 kHz, after 44 bytes of header. */
const READINGS = "/usr/share/pocketsphinx/test/data/librivox";
const JUDGE = fileURLToPath(new URL("speech-judge.py", import.meta.url));
const PYTHON = process.env.KEYUP_PYTHON ?? "python3";
const SEEDS = 5;

const CASES = [
  { name: "a clean link" },
  { name: "10 % loss on each hop", network: { loss: "10%" }, target: 0.975 },
  { name: "the same in bursts of 3", network: { loss: "10%", burst: 3 }, target: 0.93 },
  { name: "off-network, 25 % loss", network: { loss: "25%" }, mode: "off-network", target: 0.965 },
  { name: "off-network, bunches of 307 ms", network: { bunch: "307ms" }, mode: "off-network" },
];

function speech() {
  const files = readdirSync(READINGS).filter((name) => name.endsWith(".wav"));
  const pieces = files.sort().map((name) => readFileSync(join(READINGS, name)).subarray(44));
  return new Int16Array(Uint8Array.from(Buffer.concat(pieces)).buffer);
}

const saying = (samples) => (rateHz) =>
  Int16Array.from(resample(Float32Array.from(samples), 16000, rateHz), Math.round);

/** A talker who hears nothing of the server for seconds gives up, which says nothing of the voice. */
const isWhole = ({ result }) => result.showsOf("ana").lastIndexOf("no-service") <= 0;

/** Each take's scores, and those of Opus on the same lost packets. */
function judged(said, takes, withOpus) {
  return inScratch((folder) => {
    const saved = (name, samples) => {
      writeFileSync(join(folder, name), samples);
      return join(folder, name);
    };
    const original = saved("said", said);
    const input = takes.map(({ heard, rateHz, lost }, index) => ({
      said: original,
      heard: saved(`heard-${index}`, heard),
      rateHz,
      ...(withOpus && { lost }),
    }));
    const judge = spawnSync(PYTHON, [JUDGE], { input: JSON.stringify(input), encoding: "utf8" });
    if (judge.status !== 0) throw new Error(`The judge failed: ${judge.stderr}`);
    return JSON.parse(judge.stdout);
  });
}

const meanOf = (scores) => ({
  stoi: sum(scores.map(({ stoi }) => stoi)) / scores.length,
  pesq: sum(scores.map(({ pesq }) => pesq)) / scores.length,
});
const textOf = ({ stoi, pesq }) => `${stoi.toFixed(3)}, ${pesq.toFixed(2)}`;

function rowOf(said, { name, network, mode, target }) {
  const seeds = Array.from({ length: network?.loss ? SEEDS : 1 }, (_, index) => index + 1);
  const takesOf = (fleet) =>
    seeds.map((seed) => oneTalker(saying(said), { fleet, network, mode, seed })).filter(isWhole);
  const takes = takesOf(ALL_ON);
  const ours = judged(said, takes, !network?.bunch);
  const bare = judged(said, takesOf({}), false);
  const cut = seeds.length - takes.length;
  const result = meanOf(ours.map(({ keyup }) => keyup));
  const worst = Math.min(...ours.map(({ keyup }) => keyup.stoi));
  const peers = ours[0].opus ? [`Opus: ${textOf(meanOf(ours.map(({ opus }) => opus)))}`] : [];
  const plain = `keys left out: ${textOf(meanOf(bare.map(({ keyup }) => keyup)))}`;
  return {
    measure: `STOI and PESQ, ${name}`,
    target: target && `STOI ${target}`,
    result: [
      textOf(result),
      ...(seeds.length > 1 ? [`least STOI ${worst.toFixed(3)}`] : []),
      ...(cut > 0 ? [`${cut} of ${seeds.length} left out, where the talker lost the server`] : []),
    ].join("; "),
    baseline: [plain, ...peers].join("; "),
    met: result.stoi >= target,
  };
}

function levelRow(said) {
  const heardAt = (fleet) =>
    [-46, -14].map((level) => oneTalker(saying(atLevel(said, level)), { fleet }).heard);
  const apartDb = ([quiet, loud]) => Math.abs(dbfs(loud) - dbfs(quiet));
  const heard = heardAt(ALL_ON);
  const peakDbfs = 20 * Math.log10(Math.max(...heard.map(peakOf)) / 32768);
  return {
    measure: "Talkers at -46 and -14 dBFS, at the listener",
    target: "within 6 dB, with no clipping",
    result: `${apartDb(heard).toFixed(1)} dB apart; the peak is ${peakDbfs.toFixed(1)} dBFS`,
    baseline: `keys left out: ${apartDb(heardAt({})).toFixed(1)} dB`,
    met: apartDb(heard) <= 6 && peakDbfs < -0.1,
  };
}

export async function measure() {
  if (!existsSync(READINGS) || spawnSync(PYTHON, ["-c", "import pystoi, pesq"]).status !== 0) {
    const result = "needs pocketsphinx-testdata, and `pip install pystoi pesq`";
    return [{ measure: "Real speech", result }];
  }
  const said = speech();
  return [...CASES.map((each) => rowOf(said, each)), levelRow(said)];
}
