import { existsSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../host-sim/files/package-root.js";

/** The command as users run it. `npm run bench` builds it first. */
export const KEYUP = join(PACKAGE_ROOT, "dist/host-sim/cli/main.js");
if (!existsSync(KEYUP)) throw new Error("This part measures the built command: `npm run build`.");
