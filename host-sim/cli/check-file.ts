import { statSync } from "node:fs";
import { shellWord } from "../files/words.js";
import { type OnNote, readFile } from "../files/yaml/read-file.js";
import { fleetOf, isScenario, secretsPathOf } from "../fleet/read-fleet.js";
import { scenarioOf } from "../simulator/scenario/read-scenario.js";
import { fleetSummary, scenarioSummary } from "./summary.js";

export interface Checked {
  readonly summary: readonly string[];
  /** The secrets file that it names, which was checked with it. */
  readonly secrets: string | undefined;
}

/** Reads a fleet or a scenario, whichever the file is. */
export function checkFile(path: string, onNote: OnNote = console.error): Checked {
  const { read, secrets } = readFile(
    path,
    (root, folder) => ({
      read: isScenario(root) ? scenarioOf(root, folder) : fleetOf(root, folder),
      secrets: secretsPathOf(root, folder),
    }),
    onNote,
  );
  if (secrets && process.platform !== "win32" && statSync(secrets).mode & 0o077) {
    onNote(`${secrets}: others on this computer can read it; run: chmod 600 ${shellWord(secrets)}`);
  }
  const { wifi } = "steps" in read ? read.fleet : read;
  if (/[^\P{Zs} ]|\p{Cf}/u.test(`${wifi?.ssid}${wifi?.password}`)) {
    onNote(`${path}: the Wi-Fi name or password has a no-break or invisible space, which is kept`);
  }
  return { summary: "steps" in read ? scenarioSummary(read) : fleetSummary(read), secrets };
}
