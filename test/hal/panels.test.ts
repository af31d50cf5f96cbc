// Each board's panel.ts against models of the controllers, bit by bit on their pins.
import { join } from "node:path";
import test from "ava";
import { buildSync } from "esbuild";
import { PACKAGE_ROOT } from "../../host-sim/files/package-root.js";
import { digitalDriver } from "./doubles/pins.js";

/** `chip(command, parameters)` hears each transfer, and may return the bits of an answer. */
function screenOf(board, [select, clock, data, dataOrCommand], chip) {
  let [bits, answer] = ["", ""];
  const take = () => {
    const [command, ...parameters] = (bits.match(/.{8}/g) ?? []).map((it) => Number(`0b${it}`));
    bits = "";
    return chip(command, parameters);
  };
  const { Digital, pins } = digitalDriver({
    changed(pin, level) {
      if (pin === select && level === 1 && bits) take();
      if (pin === select) answer = "";
      if (pin !== clock || level === 0 || pins.get(select).level === 1) return;
      if (pins.get(data).mode !== Digital.Output) answer = answer.slice(1);
      else if (pins.get(dataOrCommand).level === Number(bits.length >= 8))
        bits += pins.get(data).level;
    },
    read() {
      if (bits) answer = take() ?? "";
      return Number(answer[0] ?? 1);
    },
  });
  const [sent, log] = [[], []];
  class Ili9341 {
    constructor() {
      if (pins.size > 0) throw new Error("the SPI driver needs these pins");
    }
    command = (command, parameters) => sent.push([command, ...parameters]);
    begin = (...area) => sent.push(area);
    send() {}
    end() {}
  }
  const [{ text }] = buildSync({
    entryPoints: [join(PACKAGE_ROOT, "hal/boards", board, "panel.ts")],
    ...{ bundle: true, write: false, format: "cjs", packages: "external" },
  }).outputFiles;
  const modules = { "embedded:io/digital": Digital, ili9341: Ili9341, timer: { delay() {} } };
  const module = { exports: {} };
  const native = () => (line) => log.push(line);
  new Function("module", "require", "native", text)(module, (name) => modules[name], native);
  const screen = new module.exports.default({});
  return { screen, sent, log, isTheSdks: screen instanceof Ili9341 };
}

const bitsOf = (value, count) => value.toString(2).padStart(count, "0");
const atom = (id) =>
  screenOf("m5atom_s3r_echo_base", [14, 15, 21, 42], (command) =>
    command === 0x04 && id ? `0${bitsOf(id, 24)}` : undefined,
  );

test("an AtomS3R with a GC9107, or a panel that does not answer, keeps the SDK's set-up", (t) => {
  t.like(atom(0x009107), { isTheSdks: true, log: ["screen: ID 9107, taken for GC9107"] });
  t.like(atom(undefined), { isTheSdks: true, sent: { length: 0 } });
});

test("an AtomS3R with an ST7735S is inverted, turned, and drawn at its own offset", (t) => {
  const { screen, sent } = atom(0x7c89f0);
  t.deepEqual(sent.slice(-3), [[0x36, 0xc8], [0x21], [0x29]]);
  screen.begin(0, 10, 128, 20);
  // The SDK's driver adds 32 rows. Turned, the offset of 2,1 in 132 by 132 is 2,3.
  t.deepEqual(sent.at(-1), [2, 13 - 32, 128, 20]);
});

function coreS3(isE, firstIndex) {
  const registers = {};
  const result = screenOf("m5stack_cores3", [3, 36, 37, 35], (command, [value]) => {
    if (value !== undefined && (isE || command === 0xd9)) registers[command] = value;
    return bitsOf(registers[0xd9] === firstIndex ? (registers[command] ?? 0) : 0, 8);
  });
  return { ...result, leftReading: registers[0xd9] !== 0 };
}

test("a CoreS3 is set up again only if its controller is an ILI9342E", (t) => {
  t.like(coreS3(false, 0x10), { sent: { length: 0 }, leftReading: false });
  for (const firstIndex of [0x10, 0x11]) {
    const { sent, log, leftReading } = coreS3(true, firstIndex);
    t.deepEqual([sent[0], sent[1], sent.at(-1)], [[0x01], [0xdd, 0x01], [0x29]]);
    t.deepEqual([log, leftReading], [["screen: taken for ILI9342E"], false]);
  }
});
