// `npm run firmware:figures`: builds every board, and measures the test board in the emulator.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { boardNamed, listBoards, readBoard } from "../../host-sim/device/boards.js";
import { APP } from "../../host-sim/device/stage.js";
import { CALLS, startFleet, TONES_HZ } from "./fleet.js";
import { build, withTools } from "./tools.js";

const [ANA, BEN, CHIEF] = TONES_HZ;
const LEAST_FREE_BYTES = 40 * 1024;
/** The test board has one core. A second brings three tasks, each a stack and a control block. */
const SECOND_CORE_BYTES = 3 * (1024 + 400);
const FRAME_MS = 20;
const STEADY_MS = 4000;
/** From ESP-IDF's memory_layout.c for the ESP32-S3, and the ROM's own data in the midst of it. */
const [DRAM_END, RTC_FAST_START, ROM_DATA_BYTES] = [0x3fcf8000, 0x600fe000, 0x11cc];

const number = (value) => Math.round(value).toLocaleString("en");
const thousands = (value) => number(1000 * Math.round(value / 1000));

function printTable(heads, rows) {
  const lines = [heads, ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(["", lines[0], `${"|---".repeat(heads.length)}|`, ...lines.slice(1)].join("\n"));
}

/** A file that the SDK's build left. */
function output(folder, board, extension) {
  const bin = join(folder, "bin", board.platform, "release", APP);
  const name = readdirSync(bin).find((it) => it.startsWith("xs_") && it.endsWith(extension));
  return join(bin, name);
}

/** All the internal RAM that an ESP32-S3 image leaves to the heap, by its linker's symbols. */
function heapBytes(folder, board) {
  const symbols = readFileSync(output(folder, board, ".sym"), "utf8");
  const at = (name) => Number(`0x${new RegExp(`^(\\w+) .* ${name}$`, "m").exec(symbols)[1]}`);
  const rtcUsed = Math.max(RTC_FAST_START, at("_rtc_force_fast_end"));
  return DRAM_END - at("_heap_start") - ROM_DATA_BYTES + at("_rtc_reserved_start") - rtcUsed;
}

async function measure(file, image) {
  const teardowns = [];
  try {
    const t = { teardown: (act) => teardowns.unshift(act) };
    const { ana, ben, chief } = await startFleet(t, file, { image, countsInstructions: true });
    const readings = [];
    const read = async () => readings[readings.push(await ana.measure()) - 1];
    const steadily = async () => {
      const from = await read();
      await ana.waits(STEADY_MS);
      const to = await read();
      const perFrame = (key) => ((to[key] - from[key]) * FRAME_MS) / (to.atMs - from.atMs);
      return `${thousands(perFrame("script"))} (${thousands(perFrame("all"))})`;
    };
    // This reading takes the turns of starting up, before which nothing can be played.
    await ana.measure();
    const idle = await steadily();
    ben.press();
    await ana.hears(BEN);
    const listening = await steadily();
    ben.release();
    await ana.logs(/floor: taken/);
    await ana.logs(/floor: idle/);
    ana.press();
    await ben.hears(ANA);
    const talking = await steadily();
    chief.press();
    await ana.hears(CHIEF);
    await read();
    const longest = Math.max(...readings.map((reading) => reading.longestTurn));
    if (file.wifi) {
      ana.loseWifi();
      await ana.logs(/link: down/);
      ana.restoreWifi();
      await ana.logs(/service: ready/);
    }
    return { work: [idle, listening, talking, thousands(longest)], ...(await read()) };
  } finally {
    for (const act of teardowns) await act();
  }
}

await withTools(async () => {
  const built = new Map();
  for (const board of [...listBoards(), readBoard("emulator")]) {
    built.set(board.name, await build(board));
  }
  printTable(
    ["Board", "Image, bytes", "Of which the firmware", "Internal RAM left to the heap"],
    listBoards().map((board) => {
      const { folder, image } = built.get(board.name);
      const sizes = [image, output(folder, board, ".bin")].map((path) => statSync(path).size);
      return [`\`${board.name}\``, ...[...sizes, heapBytes(folder, board)].map(number)];
    }),
  );
  const plainBytes = heapBytes(built.get("esp32s3").folder, boardNamed("esp32s3"));
  const runs = [];
  for (const [name, file] of Object.entries(CALLS)) {
    const run = await measure(file, built.get("emulator").image);
    runs.push({ ...run, name, freeBytes: plainBytes - SECOND_CORE_BYTES - run.peakHeap });
  }
  printTable(
    ["Call", "Idle", "Listening", "Talking", "Longest turn", "Lowest free heap, bytes"],
    runs.map(({ name, work, freeBytes }) => [name, ...work, number(freeBytes)]),
  );
  const [tightest] = runs.toSorted((a, b) => a.leastStack - b.leastStack);
  console.log(
    `\nThe fullest stack, ${tightest.leastStackTask}'s, had ${tightest.leastStack} bytes left.`,
  );
  if (runs.every(({ freeBytes }) => freeBytes >= LEAST_FREE_BYTES)) return 0;
  console.error("Less than 40 KB of heap stayed free without PSRAM.");
  return 1;
});
