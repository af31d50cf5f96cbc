// `keyup flash --web`.
import { basename } from "node:path";
import { type BoardSpec, boardNamed, listBoards } from "../../device/boards.js";
import type { FlashOptions } from "../../device/flash.js";
import { imageSource } from "../../device/image-source.js";
import { provision } from "../../device/provision.js";
import { writeHandset } from "../../device/write-handset.js";
import { readImage } from "../../files/firmware-image.js";
import { printable } from "../../files/words.js";
import { userNamed } from "../../fleet/names.js";
import { packSettings } from "../../fleet/pack-settings.js";
import { readFleetFor } from "../../fleet/read-fleet.js";
import { bundlePage } from "../bundle.js";
import { serveSite, type WebServer } from "../web-server.js";
import { Bench } from "./bench.js";

/** A link that was forgotten should not go on giving out secrets. */
const IDLE_LIMIT_MS = 30 * 60_000;

export async function startFlashing(
  path: string,
  flags: Partial<FlashOptions>,
  log: (line: string) => void,
  idleLimitMs = IDLE_LIMIT_MS,
): Promise<WebServer> {
  const fleet = readFleetFor("handset", path);
  const handsets = [...fleet.users.values()].filter(({ radio }) => radio === "handset");
  const bench = new Bench({
    choices: {
      title: basename(path),
      users: handsets.map(({ name, board }) => ({ name, board })),
      boards: boardsFor(flags).map(({ name, title }) => ({ name, title })),
      user: flags.user === undefined ? undefined : userNamed(fleet, flags.user).name,
      settingsOnly: flags.settingsOnly ?? false,
    },
    async flash({ user, settingsOnly, ...request }, cable, report) {
      idle.refresh();
      const board = boardNamed(request.board);
      // The files are read again, so that a change to the fleet needs no new link.
      const { provisioning, warnings } = provision(path, { user }, board);
      for (const warning of warnings) report.say(warning);
      const packedSettings = packSettings(provisioning);
      const source = settingsOnly ? undefined : imageSource(board, flags.image);
      if (source && !source.ready && source.missing.length === 0) {
        report.say("Building the image for this board. That takes some minutes, once.");
      }
      const image = await source?.get();
      log(`Flashing the handset of ${printable(user)}.`);
      await writeHandset(cable, { board, image, packedSettings }, report);
      log(`Flashed the handset of ${printable(user)}.`);
    },
  });
  const assets = await bundlePage("flashing", ["main.ts", "style.css"]);
  const web = await serveSite(
    { assetAt: (at) => assets.get(at), admit: (socket) => bench.admit(socket) },
    0,
  );
  const close = (): void => {
    clearTimeout(idle);
    web.close();
  };
  const idle = setTimeout(() => {
    log("Stopped, since nothing has been flashed for half an hour.");
    close();
  }, idleLimitMs);
  // A browser sends no fragment to any server.
  return { url: `${web.url}#${bench.token}`, close };
}

function boardsFor({ board, image }: Partial<FlashOptions>): BoardSpec[] {
  const name = board ?? (image === undefined ? undefined : readImage(image).board);
  if (name === undefined) return listBoards();
  // A file for another board is refused now, and not at the first handset.
  if (image !== undefined) imageSource(boardNamed(name), image);
  return [boardNamed(name)];
}
