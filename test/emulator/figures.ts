// `npm run firmware:figures`: builds every board, and measures the test board in the emulator.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { boardNamed, listBoards, readBoard } from "../../host-sim/device/boards.js";
import { APP } from "../../host-sim/device/stage.js";
import { readImage } from "../../host-sim/files/firmware-image.js";
import { measureCalls } from "./measure.js";
import { build, withTools } from "./tools.js";

const LEAST_FREE_BYTES = 40 * 1024;
/** The test board has one core. A second brings three tasks, each a stack and a control block. */
const SECOND_CORE_BYTES = 3 * (1024 + 400);
/** From ESP-IDF's memory_layout.c for the ESP32-S3, and the ROM's own data in the midst of it. */
const [DRAM_END, RTC_FAST_START, ROM_DATA_BYTES] = [0x3fcf8000, 0x600fe000, 0x11cc];

const number = (value) => Math.round(value).toLocaleString("en");
const thousands = (value) => number(1000 * Math.round(value / 1000));

function printTable(heads, rows) {
  const lines = [heads, ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(["", lines[0], `${"|---".repeat(heads.length)}|`, ...lines.slice(1)].join("\n"));
}

/** All the internal RAM that an ESP32-S3 image leaves to the heap, by its linker's symbols. */
function heapBytes(folder, board) {
  const bin = join(folder, "bin", board.platform, "release", APP);
  const file = readdirSync(bin).find((it) => /^xs_.*\.sym$/.test(it));
  const symbols = readFileSync(join(bin, file), "utf8");
  const at = (name) => Number(`0x${new RegExp(`^(\\w+) .* ${name}$`, "m").exec(symbols)[1]}`);
  const rtcUsed = Math.max(RTC_FAST_START, at("_rtc_force_fast_end"));
  return DRAM_END - at("_heap_start") - ROM_DATA_BYTES + at("_rtc_reserved_start") - rtcUsed;
}

await withTools(async () => {
  const built = new Map();
  for (const board of [...listBoards(), readBoard("emulator")]) {
    built.set(board.name, await build(board));
  }
  printTable(
    [
      "Board",
      "Image, bytes",
      "Of which the firmware",
      "Left in its slot",
      "Internal RAM left to the heap",
    ],
    listBoards().map((board) => {
      const { folder, image } = built.get(board.name);
      const { firmware, slot } = readImage(image);
      const sizes = [slot.offset + firmware.length, firmware.length, slot.size - firmware.length];
      return [`\`${board.name}\``, ...[...sizes, heapBytes(folder, board)].map(number)];
    }),
  );
  const plainBytes = heapBytes(built.get("esp32s3").folder, boardNamed("esp32s3"));
  const runs = (await measureCalls(built.get("emulator").image)).map((run) => ({
    ...run,
    freeBytes: plainBytes - SECOND_CORE_BYTES - run.peakHeap,
  }));
  printTable(
    ["Call", "Idle", "Listening", "Talking", "Longest turn", "Lowest free heap, bytes"],
    runs.map(({ name, work, longestTurn, freeBytes }) => [
      name,
      ...work.map(({ script, all }) => `${thousands(script)} (${thousands(all)})`),
      thousands(longestTurn),
      number(freeBytes),
    ]),
  );
  const [tightest] = runs.toSorted((a, b) => a.leastStack - b.leastStack);
  console.log(
    `\nThe fullest stack, ${tightest.leastStackTask}'s, had ${tightest.leastStack} bytes left.`,
  );
  if (runs.every(({ freeBytes }) => freeBytes >= LEAST_FREE_BYTES)) return 0;
  console.error("Less than 40 KB of heap stayed free without PSRAM.");
  return 1;
});
