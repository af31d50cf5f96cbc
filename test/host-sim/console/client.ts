import { on, once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { WebSocket } from "ws";
import { startLive } from "../../../host-sim/console/start-live.js";
import { readScenario } from "../../../host-sim/simulator/scenario/read-scenario.js";
import { runScenario } from "../../../host-sim/simulator/world/run-scenario.js";
import { scratch } from "../../support/scratch.js";

export function fileOf(t, name, text) {
  const path = join(scratch(t), name);
  writeFileSync(path, text);
  return path;
}

/** `keyup live` in this process, with the demo fleet unless given one in a file's shape. */
export async function live(t, fleet, flags = {}) {
  const path = fleet && fileOf(t, "fleet.json", JSON.stringify(fleet));
  const started = await startLive(path, { port: "0", ...flags });
  t.teardown(() => started.close());
  return started;
}

export async function download(url, name) {
  return Buffer.from(await (await fetch(url + name)).arrayBuffer());
}

export function replay(t, text) {
  return runScenario(readScenario(fileOf(t, "live.yaml", text)));
}

/** Stands in for a page. `until` reads on to the first state that fits, and gives it. */
export async function visit(t, url, options = {}) {
  const socket = new WebSocket(url.replace("http", "ws"), { origin: url.slice(0, -1), ...options });
  const frames = on(socket, "message");
  t.teardown(() => socket.terminate());
  await once(socket, "open");
  const page = {
    socket,
    texts: [],
    messages: [],
    sound: [],
    send: (request) => socket.send(JSON.stringify(request)),
    async until(fits) {
      for (;;) {
        const [frame, isBinary] = (await frames.next()).value;
        if (isBinary) {
          page.sound.push(...new Int16Array(Uint8Array.from(frame).buffer));
          continue;
        }
        page.texts.push(frame.toString());
        const update = JSON.parse(frame);
        page.messages.push(...(update.messages ?? []));
        if (update.type === "state" && fits(update)) return update;
      }
    },
    shows: (wanted) =>
      page.until(({ radios }) =>
        radios.every(({ name, shows }) => (wanted[name] ?? shows) === shows),
      ),
    /** Every handset is in its call. */
    ready: () =>
      page.until(({ radios }) =>
        radios.every(
          ({ shows, screen }) => shows === "idle" && (!screen || screen.headline === "READY"),
        ),
      ),
  };
  return page;
}
