// `keyup flash --web`. In Chromium, a stand-in for Web Serial leads to the mock bootloader.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import test from "ava";
import { WebSocket } from "ws";
import { startFlashing } from "../../../host-sim/console/flashing/start-flashing.js";
import { serialCable } from "../../../host-sim/device/serial-cable.js";
import { MOCK_PROGRAMS, mockBoard } from "../../peers/mock-board.js";
import { newPage } from "../../support/browser.js";
import { imageFor } from "../../support/images.js";
import { testWith } from "../../support/outside.js";
import { scratch } from "../../support/scratch.js";
import { storedIn } from "../../support/stored.js";
import { FLEET, secretsOf } from "../device/pretend-sdk.js";

const IMAGE = imageFor("esp32s3");
const SECRET = /password-|aaaaaaaa|cccccccc|00123456/;

async function start(t, idleLimitMs) {
  const [fleet, image] = ["fleet.json", "image.bin"].map((name) => join(scratch(t), name));
  writeFileSync(fleet, JSON.stringify(FLEET));
  writeFileSync(image, IMAGE);
  const log = [];
  const site = await startFlashing(fleet, { image }, (line) => log.push(line), idleLimitMs);
  t.teardown(site.close);
  const { origin, hash } = new URL(site.url);
  async function connect(token, from = origin) {
    const socket = new WebSocket(origin.replace("http", "ws"), { origin: from });
    await once(socket, "open");
    socket.send(JSON.stringify({ type: "token", token }));
    return socket;
  }
  return { url: site.url, origin, token: hash.slice(1), connect, log };
}

/** Runs in the page. Like the real one, it refuses to open twice or to close with a stream locked. */
const WEB_SERIAL = `{
  const port = {
    readable: null,
    writable: null,
    getInfo: () => ({ usbVendorId: 0x10c4, usbProductId: 0xea60 }),
    async open({ baudRate }) {
      if (port.readable) throw new DOMException("The port is already open.");
      let queue;
      port.readable = new ReadableStream({ start: (it) => (queue = it), cancel: () => (queue = null) });
      window.fromBoard = (bytes) => queue?.enqueue(Uint8Array.from(bytes));
      port.writable = new WritableStream({ write: (bytes) => cable("write", bytes.join()) });
      await cable("open", baudRate);
    },
    setSignals: (signals) => cable("signals", signals),
    async close() {
      if (port.readable.locked || port.writable.locked) throw new TypeError("A stream is locked.");
      port.readable = port.writable = null;
      await cable("close");
    },
  };
  navigator.serial.requestPort = async () => port;
}`;

testWith(
  [...MOCK_PROGRAMS, "chromium"],
  "the page flashes one handset, then the next",
  async (t) => {
    const { url, origin, log } = await start(t);
    const board = await mockBoard(t);
    const cable = await serialCable(board.port);
    const { page, errors } = await newPage(t);
    const signals = [];
    await page.exposeFunction("cable", (call, value) => {
      if (call === "signals") return void signals.push(value);
      if (call === "write") return cable.write(Uint8Array.from(value.split(",")));
      if (call === "close") return cable.close();
      return cable.open(value, (bytes) => page.evaluate(`fromBoard([${[...bytes]}])`));
    });
    await page.addInitScript(WEB_SERIAL);
    await page.goto(url);
    await page.getByRole("button", { name: "Flash" }).click();
    await page.getByText("plug in the one for ben").waitFor();
    t.is(page.url(), `${origin}/`);
    const first = await board.holdsWithCopy(IMAGE, 0);
    t.like(storedIn(first).settings, { name: "ana", ...secretsOf("a") });
    t.deepEqual(
      signals
        .slice(-2)
        .map(({ dataTerminalReady, requestToSend }) => [dataTerminalReady, requestToSend]),
      [
        [false, true],
        [false, false],
      ],
    );

    await page.getByLabel("Settings only").check();
    await page.getByRole("button", { name: "Flash" }).click();
    await page.getByText("That was the last handset").waitFor();
    t.is(storedIn(await board.holdsWithCopy(IMAGE, 1)).settings.name, "ben");
    t.notRegex(await page.content(), SECRET);
    t.deepEqual([errors, log.at(-1)], [[], "Flashed the handset of ben."]);

    const stranger = await page.context().newPage();
    await stranger.goto(origin);
    await stranger.getByText("Open the whole link").waitFor();
    t.is(await stranger.locator("option").count(), 0);
  },
);

test("nothing of the fleet is given without the token, to another site or to a second page", async (t) => {
  const { origin, token, connect } = await start(t);
  for (const path of ["/", "/main.js", "/style.css"]) {
    t.notRegex(await (await fetch(origin + path)).text(), new RegExp(`${token}|"ana"`));
  }
  const [renamed] = await once(get(origin, { headers: { host: "site.example" } }), "response");
  t.is(renamed.resume().statusCode, 403);
  await t.throwsAsync(connect(token, "http://site.example"), { message: /403/ });
  const refusalOf = async (socket) => {
    socket.on("message", () => t.fail("it was told something"));
    return String((await once(socket, "close"))[1]);
  };
  for (const wrong of ["", token.slice(1), undefined, [token]]) {
    t.regex(await refusalOf(await connect(wrong)), /whole link/);
  }
  const [choices] = await once(await connect(token), "message");
  t.like(JSON.parse(choices), { users: [{ name: "ana" }, { name: "ben" }] });
  t.notRegex(String(choices), SECRET);
  t.regex(await refusalOf(await connect(token)), /another page/);
});

test("a port with no bootloader behind it is sent no secret", async (t) => {
  const { token, connect } = await start(t);
  const socket = await connect(token);
  const frames = [];
  const ask = async (user) => {
    socket.send(JSON.stringify({ type: "flash", user, board: "esp32s3", settingsOnly: true }));
    while (!frames.at(-1)?.includes("failed")) await once(socket, "message");
    return JSON.parse(frames.pop()).reason;
  };
  socket.on("message", (bytes, isBinary) => {
    frames.push(isBinary ? bytes.toString("hex") : String(bytes));
    if (frames.at(-1).includes('"port"')) socket.send('{"type":"done"}');
    if (frames.length === 8) socket.send('{"type":"unplugged"}');
  });
  t.regex(await ask("anna"), /did you mean "ana"/);
  t.regex(await ask("ana"), /did not answer .* download mode/);
  const sent = frames.filter((frame) => !frame.startsWith("{"));
  t.deepEqual([...new Set(sent)], [`c0000824000000000007071220${"55".repeat(32)}c0`]);
});

test("a link that is left unused stops working", async (t) => {
  const { token, connect, log } = await start(t, 2000);
  await once(await connect(token), "close");
  t.regex(log[0], /Stopped/);
  await t.throwsAsync(connect(token), { code: "ECONNREFUSED" });
});
