// Compiles the package into dist/. On a fresh clone it installs the dependencies first, so that
// `npm start` and `npm test` need no step before them. It is JavaScript because it runs before
// there is a compiler.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** @param {string} command */
function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

// `npm install -g GIT_URL` passes its -g down to here, having installed no compiler.
const INSTALL = "npm ci --include=dev --ignore-scripts --global=false --location=project";

if (!existsSync("node_modules/typescript")) {
  console.error("Installing the dependencies, and compiling. Later runs only compile.");
  run(INSTALL);
}
rmSync("dist", { recursive: true, force: true });
run("node node_modules/typescript/bin/tsc -p . --declaration");
chmodSync("dist/host-sim/cli/main.js", 0o755);

const { SCHEMAS } = await import("../dist/host-sim/cli/schemas.js");
for (const { path, schema } of Object.values(SCHEMAS)) {
  writeFileSync(path, `${JSON.stringify(schema, undefined, 2)}\n`);
}
