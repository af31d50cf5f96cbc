// Takes the screenshots in docs/ anew, in mcsim. It needs the Moddable SDK and ImageMagick:
//   npx tsx test/support/screenshots.ts
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { buildFolder } from "../../host-sim/device/stage.js";
import { PACKAGE_ROOT } from "../../host-sim/files/package-root.js";
import { contest, startFleet, tap, USERS } from "./mcsim-fleet.js";

const users = { ana: USERS.ana, Ольга: USERS.ben, "northern-district-chief-12": USERS.chief };
const group = { members: Object.keys(users) };
const FLEET = { wifi: { ssid: "net" }, users, groups: { fireground: group, logistics: group } };

async function openMenu(ana, size) {
  if (size === "large") return tap(ana, "menu", "down");
  for (const line of ["down", "up", "down", "up"]) {
    ana.finger(line);
    await sleep(100);
  }
}

for (const [size, columns] of [
  ["large", 3],
  ["small", 6],
]) {
  const folder = buildFolder();
  const teardowns = [() => rmSync(folder, { recursive: true, force: true })];
  try {
    const fleet = await startFleet({ teardown: (step) => teardowns.push(step) }, folder, FLEET, {
      size,
    });
    const shoot = async (name) =>
      writeFileSync(join(folder, `${name}.png`), await fleet.ana.photograph("png"));
    await contest(fleet, shoot);
    await openMenu(fleet.ana, size);
    await shoot("menu");
    const shots = ["idle", "talking", "listening", "queued", "overridden", "menu"];
    const layout = ["-tile", `${columns}x`, "-geometry", "+4+4", "-background", "#888", "-strip"];
    const images = join(PACKAGE_ROOT, "docs/images");
    mkdirSync(images, { recursive: true });
    const files = shots.map((name) => join(folder, `${name}.png`));
    execFileSync("montage", [...files, ...layout, `PNG8:${join(images, `screen-${size}.png`)}`]);
  } finally {
    for (const teardown of teardowns.reverse()) teardown();
  }
}
