import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { boardNamed } from "../../../host-sim/device/boards.js";
import { stagedManifest, stageFor } from "../../../host-sim/device/stage.js";
import { findSdk } from "../../../host-sim/device/toolchain.js";
import { scratch } from "../../support/scratch.js";
import { testWithSdk } from "../../support/sdk.js";

/** What the SDK hands to ESP-IDF, which takes the last value of each name. */
function settingsOf(t, name) {
  const [sdk, board, folder] = [findSdk().found, boardNamed(name), scratch(t)];
  stageFor(sdk, board, folder);
  execFileSync("mcconfig", ["-p", board.platform, "-o", folder, stagedManifest(folder)], {
    env: { ...sdk.env, KEYUP_BOARD: name },
  });
  const path = join(folder, "tmp", board.platform, "release/keyup/xsProj-esp32s3/sdkconfig.mc");
  const lines = readFileSync(path, "utf8").matchAll(/^CONFIG_(\w+)=(.*)$/gm);
  return Object.fromEntries([...lines].map(([, key, value]) => [key, value || "n"]));
}

const FAST = {
  ESPTOOLPY_FLASHMODE_DIO: "n",
  SPIRAM_SPEED_40M: "n",
  SPIRAM_SPEED_80M: "y",
  ESP32S3_INSTRUCTION_CACHE_32KB: "y",
};

for (const [name, memory] of Object.entries({
  esp32s3: {
    ESPTOOLPY_FLASHSIZE_4MB: "y",
    SPIRAM: undefined,
    ESP_WIFI_IRAM_OPT: "n",
    ESP_WIFI_RX_IRAM_OPT: "n",
    ESP32S3_INSTRUCTION_CACHE_32KB: undefined,
  },
  m5atom_s3r_echo_base: { ESPTOOLPY_FLASHSIZE_8MB: "y", SPIRAM_MODE_OCT: "y", ...FAST },
  m5stack_cores3: { ESPTOOLPY_FLASHSIZE_16MB: "y", SPIRAM_MODE_QUAD: "y", ...FAST },
})) {
  testWithSdk(`${name} keeps its memory settings, and restarts after a panic or a hang`, (t) => {
    t.like(settingsOf(t, name), {
      ...memory,
      [`ESPTOOLPY_FLASHSIZE_${boardNamed(name).flashMb}MB`]: "y",
      BOOTLOADER_APP_ROLLBACK_ENABLE: "y",
      ESPTOOLPY_FLASHMODE_QIO: "y",
      I2S_ISR_IRAM_SAFE: "y",
      ESP_CONSOLE_NONE: "n",
      ESP_CONSOLE_SECONDARY_USB_SERIAL_JTAG: "y",
      ESP_SYSTEM_PANIC_GDBSTUB: "n",
      ESP_COREDUMP_ENABLE_TO_UART: "n",
      ESP_TASK_WDT_EN: "y",
      ESP_TASK_WDT_PANIC: "y",
      ESP_WIFI_DYNAMIC_RX_BUFFER_NUM: "20",
    });
  });
}
