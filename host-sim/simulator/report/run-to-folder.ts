import { existsSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { rateOf } from "../../../src/voice/rate.js";
import { fileNameFor } from "../../files/file-name.js";
import { InputError } from "../../files/input-error.js";
import { pcapFile } from "../../files/pcap.js";
import { makeFolder } from "../../files/save.js";
import { MAX_WAV_SAMPLES, WavWriter } from "../../files/sound/wav-writer.js";
import { printable } from "../../files/words.js";
import { Recorder } from "../../server/recorder.js";
import type { Scenario } from "../scenario/scenario.js";
import { InOrder } from "../world/in-order.js";
import type { Packet } from "../world/packet.js";
import { type RunOptions, runScenario } from "../world/run-scenario.js";
import { splitOf } from "../world/split.js";
import type { WorldObserver } from "../world/world-observer.js";
import { writeReportHtml } from "./html.js";
import { writeReportJson } from "./report-json.js";
import type { RunRecord } from "./run-record.js";

export interface FolderOptions extends RunOptions {
  /** False writes no WAV file. */
  readonly audio?: boolean;
}

/** Runs a scenario, and writes its capture and its audio as it goes, and then its reports. */
export function runToFolder(
  scenario: Scenario,
  outDir: string,
  options: FolderOptions = {},
): RunRecord {
  makeFolder(outDir);
  // If this run is cut short, an earlier one's verdict must not stand beside its files.
  for (const name of ["report.json", "report.html"]) rmSync(join(outDir, name), { force: true });
  const files = options.audio === false ? new Map<string, string>() : wavFilesOf(scenario);
  const rateHz = rateOf(scenario.fleet.codec);
  const lengthSamples = (Math.round(scenario.durationMs) * rateHz) / 1000;
  if (files.size > 0 && lengthSamples > MAX_WAV_SAMPLES) {
    const hours = Math.floor(MAX_WAV_SAMPLES / rateHz / 3600);
    throw new InputError(
      `A WAV file holds ${hours} hours at ${rateHz} Hz. Shorten the run, or add --no-audio.`,
    );
  }
  const wavs = new Map(
    [...files].map(([node, file]) => [
      node,
      new WavWriter(join(outDir, file), lengthSamples, rateHz),
    ]),
  );
  const recorder = new Recorder((...sound) => wavs.get("server")?.write(...sound), rateHz);
  const pcap = pcapFile(join(outDir, "air.pcap"));
  const packets = new InOrder<Packet>((packet) => pcap.add(packet));
  const writer: WorldObserver = {
    sent: (packet) => packets.add(packet),
    loudspeaker: (user, block, count, atSample) => wavs.get(user)?.write(block, count, atSample),
    recorded: (packet, atMs) => recorder.add(packet, atMs),
  };
  let run: RunRecord;
  try {
    run = runScenario(scenario, {
      split: splitOf(scenario),
      ...options,
      observers: [writer, ...(options.observers ?? [])],
      onProgress(nowMs) {
        packets.flush();
        options.onProgress?.(nowMs);
      },
    });
  } finally {
    // The capture of a run that crashed is the best clue to why.
    packets.flush();
    pcap.close();
    recorder.flush();
    for (const wav of wavs.values()) wav.flush();
  }
  const nodes = run.nodes.map((node) => ({ ...node, wavFile: files.get(node.name) }));
  const record = { ...run, nodes };
  writeReportJson(record, join(outDir, "report.json"));
  writeReportHtml(record, outDir);
  return record;
}

/** Throws if a loudspeaker would be written over a recording that the scenario plays. */
export function checkClipsSurvive(scenario: Scenario, outDir: string): void {
  const said = scenario.steps.map(({ action }) => (action.do === "press" ? action.say : undefined));
  const paths = [...scenario.voices.values(), ...said].flatMap((voice) =>
    voice && "path" in voice ? [voice.path] : [],
  );
  const clips = new Set([...new Set(paths)].map(identityOf));
  for (const file of wavFilesOf(scenario).values()) {
    const path = join(outDir, file);
    if (existsSync(path) && clips.has(identityOf(path))) {
      throw new InputError(
        `${printable(path)} is a voice in the scenario, and the run would write a loudspeaker ` +
          "over it. Choose another folder with --out.",
      );
    }
  }
}

/** The same for every name of one file, be it a link or in another letter case. */
function identityOf(path: string): string {
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev}:${ino}`;
}

/** By node. The recorder is part of the server, and no user has that name. */
function wavFilesOf({ fleet }: Scenario): Map<string, string> {
  const files = new Map([...fleet.users.keys()].map((name) => [name, `${fileNameFor(name)}.wav`]));
  if (fleet.privateCalls.overriddenAudioTo.recorder) files.set("server", "recorder.wav");
  return files;
}
