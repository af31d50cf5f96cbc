import { lstatSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../files/input-error.js";
import { PACKAGE_ROOT } from "../files/package-root.js";
import { makeFolder } from "../files/save.js";
import { listOf } from "../files/words.js";
import { makeSecrets } from "../fleet/make-secrets.js";
import { schemaComment } from "./schemas.js";

export interface Starter {
  readonly fleet: string;
  readonly scenario: string;
  readonly secrets: string;
}

/** Writes a fleet, its secrets and a scenario. If any of them is there already, it writes none. */
export function writeStarter(folder: string): Starter {
  makeFolder(folder);
  const paths = {
    fleet: join(folder, "fleet.yaml"),
    scenario: join(folder, "scenario.yaml"),
    secrets: join(folder, "fleet.secrets.yaml"),
  };
  const taken = Object.values(paths).filter((path) => lstatSync(path, { throwIfNoEntry: false }));
  if (taken.length > 0) {
    throw new InputError(
      `Nothing was written, since it would overwrite ${listOf(taken, "and")}. Choose another folder.`,
    );
  }
  for (const name of ["fleet", "scenario"] as const) {
    const template = join(PACKAGE_ROOT, "host-sim", "cli", "starter", `${name}.yaml`);
    const text = schemaComment(name, folder) + readFileSync(template, "utf8");
    writeFileSync(paths[name], text, { flag: "wx" });
  }
  makeSecrets(paths.fleet);
  return paths;
}
