// The writer against the chip's own ROM, and the stub that esptool-js loads through it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { readBoard } from "../../host-sim/device/boards.js";
import { writeHandset } from "../../host-sim/device/write-handset.js";
import { parseImage } from "../../host-sim/files/firmware-image.js";
import { packSettings } from "../../host-sim/fleet/pack-settings.js";
import { provisioningFor } from "../../host-sim/fleet/provisioning.js";
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { LOOPBACK } from "../../host-sim/sockets/node-ports.js";
import { imageFor } from "../support/images.js";
import { scratch } from "../support/scratch.js";
import { testInEmulator } from "../support/sdk.js";
import { storedIn } from "../support/stored.js";
import { startFleet } from "./fleet.js";
import { QEMU } from "./tools.js";

const DOWNLOAD_MODE = [
  ...["-M", "esp32", "-display", "none", "-monitor", "none", "-nic", "none"],
  // At full speed the stub outruns the emulated serial port.
  ...["-icount", "shift=6,sleep=on"],
  ...["-global", "driver=esp32.gpio,property=strap_mode,value=0x0f"],
  ...["-global", "driver=timer.esp32.timg,property=wdt_disable,value=true"],
];

/** Starts a chip with this flash in download mode, and writes to it. */
async function flash(path, provisioning, image) {
  const server = createServer({ noDelay: true });
  await once(server.listen(0, LOOPBACK), "listening");
  const serial = `tcp:${LOOPBACK}:${server.address().port},nodelay=on`;
  const args = [...DOWNLOAD_MODE, "-drive", `file=${path},if=mtd,format=raw`, "-serial", serial];
  const qemu = spawn(QEMU, args, { stdio: "ignore" });
  try {
    const [socket] = await once(server, "connection");
    await once(
      socket.on("error", () => {}),
      "data",
    );
    const nothing = async () => {};
    const cable = {
      ...{ usb: {}, setLines: nothing, setBaudRate: nothing, close: nothing },
      open: async (_baudRate, onBytes) => void socket.on("data", onBytes),
      write: async (bytes) => void socket.write(bytes),
    };
    const order = {
      board: readBoard("emulator"),
      image,
      packedSettings: packSettings(provisioning),
    };
    await writeHandset(cable, order, { say() {}, progress() {} });
  } finally {
    server.close();
    if (qemu.kill()) await once(qemu, "close");
  }
}

// The image is a small one, since a busy emulator misses the writer's limit of 3 s for a block.
testInEmulator("the ROM takes an image and settings", async (t) => {
  const path = join(scratch(t), "flash.bin");
  const image = imageFor("emulator", { chipId: 0 });
  writeFileSync(path, Buffer.alloc(4 << 20, 0xff));
  await flash(path, { wifi: { ssid: "Hut" } }, parseImage(image));
  const written = readFileSync(path);
  t.deepEqual(storedIn(written), { wifi: { ssid: "Hut" } });
  t.true(written.fill(0xff, 0x12000, 0x40000).subarray(0, image.length).equals(image));
});

testInEmulator("a board that is flashed with other settings keeps its chosen group", async (t) => {
  const group = { members: ["ana", "ben"], mode: "off-network" };
  const file = { users: { ana: {}, ben: {} }, groups: { a: group, b: group } };
  const { ana } = await startFleet(t, file);
  await ana.nextGroup("b");
  await ana.waits(3000);
  await ana.cutPower();
  const fleet = fleetFrom(file);
  await flash(ana.flashPath, provisioningFor(fleet, fleet.users.get("ben")));
  await ana.powerOn();
  await ana.logs(/the handset of ben/);
  t.regex(await ana.logs(/service: ready/), /in b$/);
});
