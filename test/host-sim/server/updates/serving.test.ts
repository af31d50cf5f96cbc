import { readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { startLive } from "../../../../host-sim/console/start-live.js";
import { makeSecrets } from "../../../../host-sim/fleet/make-secrets.js";
import { ImageFolder } from "../../../../host-sim/server/updates/image-folder.js";
import { keyup, startKeyup } from "../../../support/cli.js";
import { imageFor } from "../../../support/images.js";
import { freePorts, until } from "../../../support/real-sockets.js";
import { scratch } from "../../../support/scratch.js";

const members = ["ana", "ben"];
const FLEET = {
  wifi: { ssid: "Hut" },
  server: "192.0.2.1",
  users: { ana: {}, ben: {} },
  groups: { ops: { members }, hill: { members, mode: "off-network" } },
};

function fleetFile(t) {
  const path = join(scratch(t), "fleet.yaml");
  writeFileSync(path, JSON.stringify(FLEET));
  return path;
}

test.serial(
  "of a folder, the highest release for each board is offered, as files come and go",
  async (t) => {
    const folder = scratch(t);
    const put = (name, bytes, changedAtS = 1000) => {
      writeFileSync(join(folder, name), bytes);
      utimesSync(join(folder, name), changedAtS, changedAtS);
    };
    put("a.bin", imageFor("esp32s3", { version: "1.10.0+ffff" }));
    put("b.bin", imageFor("esp32s3", { version: "1.10.0+0000" }), 2000);
    put("c.bin", imageFor("esp32s3", { version: "1.9.0" }), 3000);
    put("d.bin", imageFor("esp32s3", { version: "1.10.0-rc1" }), 3000);
    put("e.bin", imageFor("mine", { version: "0.1.0" }));
    put("cut.bin", imageFor("esp32s3", { version: "2.0.0" }).subarray(0, -100));
    const lines = [];
    let changes = 0;
    const images = new ImageFolder(
      folder,
      ({ text }) => lines.push(text),
      () => changes++,
    );
    t.teardown(() => images.close());
    const versions = () => ["esp32s3", "mine"].map((board) => images.firmwareFor(board)?.version);
    await until(() => changes === 1);
    t.deepEqual(versions(), ["1.10.0+0000", "0.1.0"]);
    const { bytes } = images.firmwareFor("mine");
    t.true(bytes.equals(readFileSync(join(folder, "e.bin")).subarray(0x40000)));
    for (const name of ["a.bin", "b.bin", "e.bin"]) rmSync(join(folder, name));
    await until(
      () => lines.includes("Offering no firmware for mine.") && versions()[0] === "1.10.0-rc1",
    );
    t.is(lines.filter((line) => /cut.bin is not offered: .*cut short/.test(line)).length, 1);
  },
);

test.serial("--updates is refused without keys, or without its folder", (t) => {
  const path = fleetFile(t);
  const serve = () => keyup(["serve", path, "--port", `${freePorts()}`, "--updates", `${path}.d`]);
  t.regex(serve().stderr, /--updates needs a fleet with keys/);
  makeSecrets(path);
  const { status, stderr } = serve();
  t.deepEqual([status, stderr.includes("fleet.yaml.d")], [2, true]);
});

test.serial(
  "after keyup keys --renew, a desktop handset fetches its new key from keyup serve",
  async (t) => {
    const [path, folder, port] = [fleetFile(t), scratch(t), freePorts(110)];
    makeSecrets(path);
    writeFileSync(join(folder, "plain.bin"), imageFor("esp32s3"));
    const server = startKeyup(t, ["serve", path, "--port", `${port}`, "--updates", folder]);
    let log = "";
    server.stdout.on("data", (text) => (log += text));
    const logs = (text) => until(() => log.includes(text), 90_000);
    await logs("Offering firmware 1.0.0 for esp32s3.");
    const live = await startLive(path, { port: "0", server: `127.0.0.1:${port}`, user: members });
    t.teardown(() => live.close());
    await logs("ana joined ops");
    const { stdout } = keyup(["keys", path, "--renew", "ben"]);
    t.regex(stdout, /flash ben\.\n.* reach ana over the air/);
    await logs("ana runs the new settings");
    t.notRegex(log, /ben is offered/);
  },
);
