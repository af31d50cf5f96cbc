// The process that serves the crew's pages, and runs their handsets. It ends with the server.
import { getPriority, setPriority } from "node:os";
import { InputError } from "../../files/input-error.js";
import { bundlePage } from "../bundle.js";
import { Dispatch } from "./dispatch.js";
import { Handsets } from "./handsets.js";
import type { ConsoleSetup, ToConsole, ToServer } from "./messages.js";
import { serveCrew } from "./site.js";

const BELOW_THE_SERVER = 5;
const LOWEST_PRIORITY = 19;

const tell = (message: ToServer): unknown => process.connected && process.send?.(message);

setPriority(Math.min(getPriority() + BELOW_THE_SERVER, LOWEST_PRIORITY));
// A terminal and systemd signal a whole group of processes, and these are meant for the server.
for (const signal of ["SIGHUP", "SIGINT", "SIGTERM"]) process.on(signal, () => {});
process.on("disconnect", () => process.exit());
process.once("message", (setup: ConsoleSetup) =>
  run(setup).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    process.send?.({ is: "failed", cause: error.message } satisfies ToServer, () => process.exit());
  }),
);

async function run(setup: ConsoleSetup): Promise<void> {
  let { fleet } = setup;
  const handsets = new Handsets(setup.server, () => fleet);
  const dispatch = new Dispatch(() => fleet, handsets, setup.recordings !== undefined, tell);
  process.on("message", (message: ToConsole) => {
    if (message.is === "voice") dispatch.hear(message.group, message.packet);
    else if (message.is === "overview") dispatch.show(message.overview);
    else if (message.is === "fleet") {
      fleet = message.fleet;
      handsets.refresh();
      dispatch.refresh();
    }
  });
  await serveCrew(setup, {
    assets: await bundlePage("crew", ["main.ts", "../microphone-worklet.ts", "style.css"]),
    fleet: () => fleet,
    log: (event) => tell({ is: "event", event }),
    handsets,
    dispatch,
  });
  tell({ is: "ready" });
}
