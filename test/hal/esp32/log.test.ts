// keyup-log.c under the sanitizers, and `keyup logs` at the other end of a pseudo-terminal.
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import test from "ava";
import { PACKAGE_ROOT } from "../../../host-sim/files/package-root.js";
import { SeededRandom } from "../../../host-sim/simulator/world/seeded-random.js";
import { keyup, startKeyup } from "../../support/cli.js";
import { testWith } from "../../support/outside.js";
import { until } from "../../support/real-sockets.js";
import { scratch } from "../../support/scratch.js";

const [POWER_ON, RESTART, WATCHDOG] = ["S1", "S3", "S6"];
const ASK = "T\x05";
const HEADERS = ["esp_attr", "esp_heap_caps", "esp_system", "esp_timer", "freertos/FreeRTOS"];
let program: Buffer | undefined;

/** Gives the lines that one run prints, without their times. See log-board.c for the steps. */
function board(t) {
  const cwd = scratch(t);
  const [log, idf] = ["hal/esp32/log", "test/hal/esp32/pretend-idf"].map((path) =>
    join(PACKAGE_ROOT, path),
  );
  if (program) writeFileSync(join(cwd, "board"), program, { mode: 0o755 });
  else {
    for (const name of [...HEADERS, "nvs_flash/include/nvs"]) {
      mkdirSync(dirname(join(cwd, name)), { recursive: true });
      symlinkSync(join(idf, "idf.h"), join(cwd, `${name}.h`));
    }
    const flags = ["-Wall", "-Werror", "-fsanitize=address,undefined", "-fno-sanitize-recover"];
    const sources = [`${log}/keyup-log.c`, `${log}/keyup-ring.c`, `${idf}/log-board.c`];
    execFileSync("gcc", [...flags, "-I.", `-I${log}`, ...sources, "-o", "board"], { cwd });
    program = readFileSync(join(cwd, "board"));
  }
  const run = (...steps) =>
    execFileSync("./board", [...steps, "W3000"], { cwd, encoding: "utf8" })
      .split("\r\n")
      .filter(Boolean)
      .map((line) => line.replace(/^\d+\.\d{3} /, ""));
  return { cwd, run };
}

testWith(["gcc"], "a crash is told after the restart, and again after a power cut", (t) => {
  const { cwd, run } = board(t);
  t.deepEqual(run(POWER_ON, "Lfloor: idle", "Cmemory full"), [
    "boot: after power-on",
    "last crash: none",
    "floor: idle",
  ]);
  t.deepEqual(run(RESTART), ["boot: after a crash", "last crash: memory full"]);
  const answer = run(RESTART, ASK);
  t.deepEqual(answer.slice(0, 4), [
    "--- Keyup log ---",
    "boot: after power-on",
    "last crash: none",
    "floor: idle",
  ]);
  t.true(answer.includes("boot: after a reset"));
  t.deepEqual(run(POWER_ON, ASK).slice(1, 3), [
    "boot: after power-on",
    "last crash: memory full (before an earlier start)",
  ]);
  for (const _ of [1, 2, 3]) t.is(run(WATCHDOG)[1], "last crash: watchdog: the firmware hung");
  t.is(readFileSync(join(cwd, "wear"), "utf8"), "xx", "one write of flash for each new cause");
});

testWith(["gcc"], "lines that a restart kept from the console are printed after it", (t) => {
  const { run } = board(t);
  run(POWER_ON, "W500", "R0", "Lupdate: restarting");
  t.deepEqual(run(RESTART), ["update: restarting", "boot: after a reset", "last crash: none"]);
});

testWith(["gcc"], "with nobody reading, the newest 2 KB of whole lines are kept", (t) => {
  const lines = Array.from({ length: 300 }, (_, index) => `line ${1000 + index}`);
  const printed = board(t).run(POWER_ON, "R0", ...lines.map((line) => `L${line}`), "W500", "R63");
  // With its time and its end, each has 17 bytes.
  t.deepEqual(printed, lines.slice(-120));
});

testWith(["gcc"], "a name cannot forge a line, and a long line is cut", (t) => {
  const printed = board(t).run(POWER_ON, "La\r\n1.000 b\x05\x1b", `L${"x".repeat(500)}`);
  t.deepEqual(printed.slice(2), ["a  1.000 b  ", "x".repeat(193)]);
});

testWith(["gcc"], "the lowest heap is logged when it has fallen by 1 KB", (t) => {
  const printed = board(t).run(POWER_ON, "W6000", "H49000", "W6000", "H48976", "W6000");
  t.deepEqual(printed.slice(2), ["heap: lowest free 50000 bytes", "heap: lowest free 48976 bytes"]);
});

testWith(["gcc"], "whatever a dip of the supply leaves in memory, the log starts", (t) => {
  const { cwd, run } = board(t);
  const random = new SeededRandom(1, "ram");
  for (let round = 0; round < 20; round++) {
    const ram = Buffer.from(Array.from({ length: 2224 }, () => random.below(256)));
    if (round % 2) ram.write("1GLK");
    writeFileSync(join(cwd, "ram"), ram);
    t.true(run("S9", "Lalive", ASK).includes("alive"));
  }
});

testWith(["gcc", "socat"], "keyup logs shows the log, and outlasts an unplugging", async (t) => {
  const { cwd, run } = board(t);
  const port = join(cwd, "port");
  const plugIn = async (steps) => {
    const cable = spawn("socat", [`pty,link=${port},rawer`, `exec:./board ${steps} F`], { cwd });
    t.teardown(() => cable.kill());
    await until(() => existsSync(port));
    return cable;
  };
  run(POWER_ON, "Lfloor: talking", "Cstack overflow");
  const cable = await plugIn(RESTART);
  const logs = startKeyup(t, ["logs", "--port", port]);
  let text = "";
  for (const stream of [logs.stdout, logs.stderr]) stream.on("data", (more) => (text += more));
  await until(() => /talking\n.*after a crash\n.*stack overflow\n.*heap/s.test(text), 60000);
  cable.kill();
  await until(() => text.includes("has gone") && !existsSync(port));
  await plugIn(POWER_ON);
  await until(() => text.includes("last crash: stack overflow (before an earlier start)"));
  t.regex(text, /^0\.000 floor: talking$/m);
});

test("keyup logs says why a port cannot be read", (t) => {
  const { status, stderr } = keyup(["logs", "--port", "/dev/null"]);
  t.is(status, 2);
  t.regex(stderr, /^\/dev\/null cannot be opened as a serial port/);
});
