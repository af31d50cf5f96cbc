import { spawnSync } from "node:child_process";
import { chromium } from "playwright-core";

const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--mute-audio",
];

export const executablePath = spawnSync(
  "sh",
  ["-c", "command -v chromium || command -v chromium-browser || command -v google-chrome"],
  { encoding: "utf8" },
).stdout?.trim();

/** A page in a browser of its own. `errors` gathers what its scripts throw or log as errors. */
export async function newPage(t, { args = [], ...options } = {}) {
  const browser = await chromium.launch({ executablePath, args: [...QUIET, ...args] });
  t.teardown(() => browser.close());
  const page = await (await browser.newContext(options)).newPage();
  page.setDefaultTimeout(60_000);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (line) => line.type() === "error" && errors.push(line.text()));
  return { page, errors };
}
