import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../files/package-root.js";
import { html, Markup } from "./draw/markup.js";
import { stateStyles } from "./draw/states.js";
import { counted, timeText } from "./draw/words.js";
import { notableUsers, usersOf } from "./excerpt.js";
import { tallyOf } from "./outcome-words.js";
import { playersSection } from "./players.js";
import type { RunRecord } from "./run-record.js";
import { failuresSection, figure, floorSection, heldSection, messagesSection } from "./sections.js";

const MAX_LANES = 40;
const STYLE_SHEETS = ["draw/shared.css", "draw/lanes.css", "draw/sequence.css", "report.css"];

/** Writes report.html. The run's WAV files must already be complete in `outDir`. */
export function writeReportHtml(record: RunRecord, outDir: string): void {
  const users = notableUsers(record, MAX_LANES);
  const verdict = record.passed ? "Passed" : "Failed";
  const script = asset("controls.js");
  const scriptHash = createHash("sha256").update(script).digest("base64");
  const facts = [
    tallyOf(record),
    counted(usersOf(record).length, "user"),
    `${timeText(record.durationMs, 1)} of simulated time`,
    `seed ${record.seed}`,
    `on ${record.engine === "xs" ? "XS" : "Node"}`,
  ];
  const page = html`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="Content-Security-Policy" content="script-src 'sha256-${scriptHash}'">
    <link rel="icon" href="data:,">
    <title>${verdict}: ${record.name} · Keyup</title>
    <style>${new Markup(STYLE_SHEETS.map(asset).join("") + stateStyles())}</style></head>
    <body><header><p class="verdict ${verdict.toLowerCase()}">${record.passed ? "✓" : "✗"} ${verdict}</p>
    <div><h1>${record.name}</h1><p class="note">${facts.join(" · ")}</p></div></header>
    <main>${failuresSection(record)}${floorSection(record, users)}
    <div class="figures">
    ${figure("Access time", "From a press to permission, without queueing", record.accessTime)}
    ${figure("Mouth to ear", "From the microphone to a loudspeaker", record.mouthToEar)}</div>
    ${messagesSection(record)}${playersSection(record, users, outDir)}${heldSection(record)}</main>
    <script type="module">${new Markup(script)}</script></body></html>
  `;
  writeFileSync(join(outDir, "report.html"), page.source);
}

/** A browser hashes a script with LF line ends, whatever the checkout has. */
function asset(name: string): string {
  return readFileSync(join(PACKAGE_ROOT, "host-sim/simulator/report", name), "utf8").replaceAll(
    "\r\n",
    "\n",
  );
}
