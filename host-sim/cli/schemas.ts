// Where the build puts the JSON Schemas, and how a file points an editor to one.
import { realpathSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { PACKAGE_ROOT } from "../files/package-root.js";
import { FLEET_SCHEMA } from "../fleet/fleet-schema.js";
import { SCENARIO_SCHEMA } from "../simulator/scenario/scenario-schema.js";

const DIALECT = { $schema: "http://json-schema.org/draft-07/schema#" };

export const SCHEMAS = {
  fleet: {
    path: join(PACKAGE_ROOT, "dist", "fleet.schema.json"),
    schema: { ...DIALECT, title: "Keyup fleet", ...FLEET_SCHEMA },
  },
  scenario: {
    path: join(PACKAGE_ROOT, "dist", "scenario.schema.json"),
    schema: { ...DIALECT, title: "Keyup scenario", ...SCENARIO_SCHEMA },
  },
} as const;

/** It names the installed schema and not a copy, so that it follows an update of Keyup. */
export function schemaComment(kind: keyof typeof SCHEMAS, folder: string): string {
  const { path } = SCHEMAS[kind];
  const from = relative(realpathSync(folder), path);
  const steps = from.split(sep).map((step) => step.replace(/[\s%#?]/g, encodeURIComponent));
  const reference = isAbsolute(from) ? pathToFileURL(path).href : steps.join("/");
  return `# yaml-language-server: $schema=${reference}\n`;
}
