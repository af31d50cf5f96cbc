import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { html, type Markup } from "./draw/markup.js";
import { counted } from "./draw/words.js";
import type { NodeInfo, RunRecord } from "./run-record.js";

/** Base64 adds a third, and mail another third, which keeps a report under a 10 MB mail limit. */
const MAX_EMBEDDED_BYTES = 5_000_000;

/** A player for each of `users`, and for any other node that left a recording. */
export function playersSection(
  record: RunRecord,
  users: readonly NodeInfo[],
  outDir: string,
): Markup | undefined {
  const recordings = record.nodes.flatMap((node) =>
    node.wavFile === undefined ? [] : [{ node, file: node.wavFile }],
  );
  const shown = recordings.filter(
    ({ node }) => users.includes(node) || (node.kind !== "handset" && node.kind !== "lmr"),
  );
  if (shown.length === 0) return undefined;
  const totalBytes = shown.reduce((sum, { file }) => sum + statSync(join(outDir, file)).size, 0);
  const embedded = totalBytes <= MAX_EMBEDDED_BYTES;
  const players = shown.map(({ node, file }) => {
    const source = embedded
      ? `data:audio/wav;base64,${readFileSync(join(outDir, file)).toString("base64")}`
      : encodeURIComponent(file);
    // The server's only sound is the recorder's copy of overridden voice.
    const name = node.kind === "server" ? "recorder" : node.name;
    return html`<li><b>${name}</b><audio controls preload="metadata" data-user="${node.name}"
      aria-label="Recording of ${name}" src="${source}"></audio></li>`;
  });
  const rest = recordings.length - shown.length;
  return html`<section class="card"><h2>Loudspeakers</h2><ul class="players">${players}</ul>
    ${!embedded && html`<p class="note">The audio is too large to embed: keep the WAV files beside this page.</p>`}
    ${rest > 0 && html`<p class="note">Left out: ${counted(rest, "loudspeaker")}. Each has a WAV file beside this page.</p>`}
    </section>`;
}
