// Finds the tools that the user has installed, and builds with them.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { buildImage } from "../../host-sim/device/image.js";
import { sdkOutput } from "../../host-sim/device/stage.js";
import { findIdf, findSdk } from "../../host-sim/device/toolchain.js";
import { firmwareFiles } from "../../host-sim/device/version.js";
import { InputError } from "../../host-sim/files/input-error.js";
import { PACKAGE_ROOT } from "../../host-sim/files/package-root.js";

export const QEMU = process.env.KEYUP_QEMU || "qemu-system-xtensa";
const GET_QEMU =
  "Install the ESP32 branch of https://github.com/lcgamboa/qemu, with slirp and gcrypt, and put " +
  "qemu-system-xtensa on the path or in KEYUP_QEMU.";

function whyNoQemu() {
  const { error, stdout } = spawnSync(QEMU, ["-device", "esp32_wifi,help"], { encoding: "utf8" });
  if (error) return `${QEMU} was not found. ${GET_QEMU}`;
  return /esp32_wifi options/.test(stdout) ? undefined : `${QEMU} has no ESP32 Wi-Fi. ${GET_QEMU}`;
}

/** Runs a command's `main` if all the tools are there. If not, names each one and exits with 2. */
export async function withTools(main) {
  try {
    const missing = [findSdk().missing, findIdf().missing, whyNoQemu()].filter(Boolean);
    if (missing.length > 0) throw new InputError(missing.join("\n"));
    process.exitCode = await main();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(error.message);
    process.exitCode = 2;
  }
}

/** The folder is kept, so the next build does only what has changed. */
export async function build(board) {
  const folder = join(PACKAGE_ROOT, "out/firmware", board.name);
  const output = sdkOutput(folder, board);
  mkdirSync(output, { recursive: true });
  removeStaleObjects(output);
  if (board.emulated) {
    const target = join(output, "xsProj-esp32/components/emulator");
    const source = join(PACKAGE_ROOT, "test/emulator/component");
    cpSync(source, target, { recursive: true, preserveTimestamps: true });
  }
  await buildImage({ sdk: findSdk().found, board, folder }, `${folder}.bin`);
  return { folder, image: `${folder}.bin` };
}

/** The SDK's makefile does not know that a module's C depends on headers and on ESP-IDF's settings. */
function removeStaleObjects(output) {
  const inputs = firmwareFiles().filter((file) => /\.h$|manifest\.json$/.test(file));
  const times = [...inputs, "host-sim/device/sdkconfig.ts"].map(
    (file) => statSync(join(PACKAGE_ROOT, file)).mtimeMs,
  );
  for (const name of readdirSync(output).filter((it) => it.endsWith(".o"))) {
    if (statSync(join(output, name)).mtimeMs < Math.max(...times)) rmSync(join(output, name));
  }
}
