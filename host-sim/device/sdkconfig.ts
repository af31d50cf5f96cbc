import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { BoardSpec } from "./boards.js";
import { partitionsCsv } from "./partitions.js";
import type { Sdk } from "./toolchain.js";

/** Where a handset needs other settings of ESP-IDF than the SDK's, which suit a workbench. */
const HANDSET = [
  // After a panic the SDK would dump its memory, keys included, and wait for a debugger.
  "CONFIG_ESP_SYSTEM_PANIC_GDBSTUB=n",
  "CONFIG_ESP_SYSTEM_PANIC_PRINT_REBOOT=y",
  "CONFIG_ESP_COREDUMP_ENABLE_TO_UART=n",
  // The SDK's loop feeds this watchdog, but has it off. A busy core is no fault.
  "CONFIG_ESP_TASK_WDT_EN=y",
  "CONFIG_ESP_TASK_WDT_INIT=y",
  "CONFIG_ESP_TASK_WDT_PANIC=y",
  "CONFIG_ESP_TASK_WDT_TIMEOUT_S=5",
  "CONFIG_ESP_TASK_WDT_CHECK_IDLE_TASK_CPU0=n",
  "CONFIG_ESP_TASK_WDT_CHECK_IDLE_TASK_CPU1=n",
  // The log is printed on both. The SDK has no console in a release.
  "CONFIG_ESP_CONSOLE_NONE=n",
  "CONFIG_ESP_CONSOLE_UART_DEFAULT=y",
  "CONFIG_ESP_CONSOLE_SECONDARY_USB_SERIAL_JTAG=y",
  // While flash is written the I2S interrupt must still clear each buffer, or the last would repeat.
  "CONFIG_I2S_ISR_IRAM_SAFE=y",
  // Firmware that came over the air gets one start in which to say that it works.
  "CONFIG_BOOTLOADER_APP_ROLLBACK_ENABLE=y",
  // A datagram keeps its buffer until it is read, and the SDK has 6. An access point that holds
  // multicast back for three beacons lets 15 voice packets go at once.
  "CONFIG_ESP_WIFI_DYNAMIC_RX_BUFFER_NUM=20",
];

/**
 * The SDK takes settings from one folder only, so this makes one in `folder` that has those of the
 * board's target, for its flash and PSRAM, then ours, and then the board's own. Returns a manifest
 * that names it, and the partition table that suits the flash.
 */
export function writeSdkconfig(sdk: Sdk, board: BoardSpec, folder: string): string {
  const ours = join(folder, "sdkconfig");
  mkdirSync(ours, { recursive: true });
  const lines = [...settingsOfTarget(sdk, board), ...HANDSET, ...(board.sdkconfig ?? [])];
  writeFileSync(join(ours, "sdkconfig.defaults"), `${lines.join("\n")}\n`);
  const manifest = join(ours, "manifest.json");
  const table = join(ours, "partitions.csv");
  writeFileSync(table, partitionsCsv(flashMibOf(lines)));
  writeFileSync(
    manifest,
    JSON.stringify({ build: { SDKCONFIGPATH: ours, PARTITIONS_FILE: table } }),
  );
  return manifest;
}

/** The last choice counts, and the SDK's own is 4 MB. */
function flashMibOf(lines: readonly string[]): number {
  const choices = [...lines.join("\n").matchAll(/^CONFIG_ESPTOOLPY_FLASHSIZE_(\d+)MB=y/gm)];
  return Number(choices.at(-1)?.[1] ?? 4);
}

function settingsOfTarget({ root }: Sdk, { platform }: BoardSpec): string[] {
  const target = join(root, "build/devices", platform.replace("/", "/targets/"));
  const { build } = JSON.parse(textOf(join(target, "manifest.json")) ?? "{}");
  const path: string | undefined = build?.SDKCONFIGPATH;
  if (path === undefined) return [];
  const folder = resolve(target, path.replace("$(MODDABLE)", root));
  return ["sdkconfig.defaults", "sdkconfig.defaults.release"].flatMap(
    (name) => textOf(join(folder, name)) ?? [],
  );
}

function textOf(path: string): string | undefined {
  return existsSync(path) ? readFileSync(path, "utf8") : undefined;
}
