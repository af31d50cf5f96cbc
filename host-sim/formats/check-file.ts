import { statSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../input-error.js";
import { Entry } from "./entry.js";
import { Mistakes } from "./mistakes.js";
import { fleetOf, isScenario, secretsPathOf } from "./read-fleet.js";
import { scenarioOf } from "./read-scenario.js";
import { SECRETS_SUFFIX } from "./save.js";
import { fleetSummary, scenarioSummary } from "./summary.js";

export interface Checked {
  readonly summary: readonly string[];
  /** What is valid, but may not be what the writer wants. */
  readonly notes: readonly string[];
}

/** Reads a fleet or a scenario, whichever the file is. */
export function checkFile(path: string): Checked {
  if (path.endsWith(SECRETS_SUFFIX)) {
    throw new InputError(`${path}: a secrets file is checked with its fleet; give the fleet file`);
  }
  const mistakes = new Mistakes();
  const root = Entry.ofFile(path, mistakes);
  const folder = dirname(path);
  const read = isScenario(root) ? scenarioOf(root, folder) : fleetOf(root, folder);
  mistakes.throwIfAny();
  const notes = [...mistakes.notes];
  const secrets = secretsPathOf(root, folder);
  if (secrets && process.platform !== "win32" && statSync(secrets).mode & 0o077) {
    notes.push(`${secrets}: others on this computer can read it; run: chmod 600 ${secrets}`);
  }
  const { wifi } = "steps" in read ? read.fleet : read;
  if (/[^\P{Zs} ]|\p{Cf}/u.test(`${wifi?.ssid}${wifi?.password}`)) {
    notes.push(
      `${path}: the Wi-Fi name or password has a no-break or invisible space, which is kept`,
    );
  }
  return { summary: "steps" in read ? scenarioSummary(read) : fleetSummary(read), notes };
}
