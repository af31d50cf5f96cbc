import { statSync } from "node:fs";
import { networksOf } from "../../hal/provisioning.js";
import { MAX_MISTAKES } from "../files/limits.js";
import { shellWord } from "../files/words.js";
import { type OnNote, readFile } from "../files/yaml/read-file.js";
import { idleSettingsIn } from "../fleet/idle-settings.js";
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
  const fleet = "steps" in read ? read.fleet : read;
  for (const { at, cause } of idleSettingsIn(fleet).slice(0, MAX_MISTAKES))
    onNote(`${path}: ${at.join(".")}: ${cause}`);
  const wifiText = networksOf(fleet.wifi).map(({ ssid, password }) => `${ssid}${password}`);
  if (/[^\P{Zs} ]|\p{Cf}/u.test(wifiText.join())) {
    onNote(`${path}: the Wi-Fi name or password has a no-break or invisible space, which is kept`);
  }
  return { summary: "steps" in read ? scenarioSummary(read) : fleetSummary(read), secrets };
}
