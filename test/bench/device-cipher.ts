// What sealing one voice packet costs in mcsim, with the SDK's GCM and with ours. It needs the
// Moddable SDK:  npx tsx test/bench/device-cipher.ts
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildFolder } from "../../host-sim/device/stage.js";
import { evaluateInMcsim, mcsimLacks } from "../support/mcsim.js";

if (mcsimLacks()) {
  console.error(`This needs ${mcsimLacks()}.`);
  process.exit(2);
}
const folder = buildFolder();
const script = fileURLToPath(new URL("device-cipher.xs.js", import.meta.url));
try {
  console.table(await evaluateInMcsim(folder, { script, gcm: "$(MODULES)/crypt/etc/gcm" }));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
