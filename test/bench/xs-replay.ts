// Plays a handset's tape in XS, one event to a command. The engine reports its heap after each.
import { spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { installedEngine } from "../../host-sim/simulator/xs/install.js";
import { inScratch } from "./scratch-folder.js";
import { textOf } from "./tape.js";

/** Each event from `fromMs` on, with the slots that it allocated and about what work it took. */
export function replay(tape, fromMs) {
  const [player] = buildSync({
    entryPoints: [fileURLToPath(new URL("tape-player.ts", import.meta.url))],
    bundle: true,
    write: false,
    target: "es2022",
    banner: { js: '"use strict";' },
  }).outputFiles;
  const events = tape.entries.filter(({ called, nested }) => called === undefined && !nested);
  const counted = events.filter(({ atMs }) => atMs >= fromMs);
  const meters = metersAfter([
    `e${player.text}; powerOn(${JSON.stringify(textOf(tape))})`,
    ...Array(events.length - counted.length).fill("?"),
    ...["egc()", "?nothing", "?nothing"],
    ...counted.map(() => "?"),
  ]).slice(-counted.length - 2);
  const grown = (at) => meters[at + 1].currentHeapCount - meters[at].currentHeapCount;
  return counted.map((event, at) => {
    const slots = grown(at + 1) - grown(0);
    if (slots < 0) throw new Error("XS collected garbage during the count.");
    return { ...event, slots, compute: meters[at + 2].compute - meters[1].compute };
  });
}

function metersAfter(requests) {
  return inScratch((folder) => {
    const [input, output] = [join(folder, "input"), join(folder, "output")];
    writeFileSync(input, requests.map((text) => `${Buffer.byteLength(text)}:${text},`).join(""));
    const files = [openSync(input, "r"), openSync(output, "w")];
    spawnSync(installedEngine(), { stdio: ["ignore", 2, 2, ...files] });
    for (const file of files) closeSync(file);
    const replies = readFileSync(output, "utf8");
    const meters = [...replies.matchAll(/:\.(\{.*?\})/g)].map(([, json]) => JSON.parse(json));
    if (meters.length === requests.length) return meters;
    throw new Error(`In XS: ${/:!([^\n]{0,200})/.exec(replies)?.[1] ?? "the engine stopped"}`);
  });
}
