import { readFileSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { build } from "esbuild";
import { PACKAGE_ROOT } from "../files/package-root.js";
import { stateStyles } from "../simulator/report/draw/states.js";

export interface Asset {
  readonly type: string;
  readonly body: string | Buffer;
}

const PAGE_FOLDER = join(PACKAGE_ROOT, "host-sim/console/page");

/** A page's files by their paths, built in memory from the sources in the package. */
export async function bundlePage(
  subfolder = ".",
  entryPoints = ["main.ts", "microphone-worklet.ts", "style.css"],
): Promise<Map<string, Asset>> {
  const folder = join(PAGE_FOLDER, subfolder);
  const { outputFiles } = await build({
    absWorkingDir: folder,
    entryPoints,
    bundle: true,
    format: "esm",
    target: "es2022",
    entryNames: "[name]",
    outdir: "unused",
    write: false,
  });
  const assets = new Map<string, Asset>();
  assets.set("/", { type: "text/html", body: readFileSync(join(folder, "index.html")) });
  for (const { path, text } of outputFiles) {
    assets.set(
      `/${basename(path)}`,
      extname(path) === ".css"
        ? { type: "text/css", body: text + stateStyles() }
        : { type: "text/javascript", body: text },
    );
  }
  return assets;
}
