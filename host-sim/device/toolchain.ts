// Finds the Moddable SDK and ESP-IDF that the user has installed, or says how to get them.
import { accessSync, constants, existsSync, readFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";

const GUIDES = "https://github.com/Moddable-OpenSource/moddable/blob/public/documentation";
const SDK_GUIDE = `${GUIDES}/Moddable%20SDK%20-%20Getting%20Started.md`;
const ESP32_GUIDE = `${GUIDES}/devices/esp32.md`;
/** The drivers that we use were read in this release, and older ones differ. */
const SDK_VERSION = "8.2.3";

/** Either what was looked for, or a sentence that says what is missing and how to get it. */
export type Found<T> =
  | { readonly found: T; readonly missing?: undefined }
  | { readonly found?: undefined; readonly missing: string };

export interface Sdk {
  readonly root: string;
  readonly version: string;
  /** The folder of mcconfig and mcsim. */
  readonly tools: string;
  /** The user's environment, with the SDK's tools on the path. */
  readonly env: NodeJS.ProcessEnv;
}

export function findSdk(env = process.env): Found<Sdk> {
  const install = `Install the Moddable SDK ${SDK_VERSION} or later: ${SDK_GUIDE}`;
  if (process.platform === "win32") {
    return { missing: `Keyup builds firmware on Linux and macOS. On Windows, use WSL. ${install}` };
  }
  if (!env.MODDABLE) return { missing: `MODDABLE is not set. ${install}` };
  const root = resolve(env.MODDABLE);
  const versionFile = join(root, "tools/VERSION");
  if (!existsSync(versionFile))
    return { missing: `MODDABLE is ${root}, which is no SDK. ${install}` };
  const version = readFileSync(versionFile, "utf8").trim();
  if (version.localeCompare(SDK_VERSION, "en", { numeric: true }) < 0) {
    return { missing: `The SDK in ${root} is ${version}. ${install}` };
  }
  const tools = join(root, "build/bin", process.platform === "darwin" ? "mac" : "lin", "release");
  if (!isProgram(join(tools, "mcconfig"))) {
    return { missing: `The tools of the SDK in ${root} are not built. See ${SDK_GUIDE}` };
  }
  if (!isOnPath("make", env)) return { missing: `make is not on the path. See ${SDK_GUIDE}` };
  const PATH = [tools, env.PATH].join(delimiter);
  return { found: { root, version, tools, env: { ...env, MODDABLE: root, PATH } } };
}

/** ESP-IDF's headers, which is all that checking our C needs. */
export function findIdfHeaders(env = process.env): Found<string> {
  const install = `Install ESP-IDF v6.0: ${ESP32_GUIDE}`;
  if (!env.IDF_PATH) return { missing: `IDF_PATH is not set. ${install}` };
  const root = resolve(env.IDF_PATH);
  return existsSync(join(root, "components/esp_wifi/include/esp_now.h"))
    ? { found: root }
    : { missing: `IDF_PATH is ${root}, which is not ESP-IDF. ${install}` };
}

/** ESP-IDF with its tools on the path. The SDK itself checks that the release is the right one. */
export function findIdf(env = process.env): Found<string> {
  const headers = findIdfHeaders(env);
  if (headers.missing !== undefined || isOnPath("idf.py", env)) return headers;
  return { missing: `ESP-IDF's tools are not on the path. Run: . "$IDF_PATH/export.sh"` };
}

export function isOnPath(program: string, env: NodeJS.ProcessEnv): boolean {
  return (env.PATH ?? "").split(delimiter).some((folder) => isProgram(join(folder, program)));
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
