// A pretend SDK and ESP-IDF, whose programs only note what they were given.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { imageFor } from "../../support/images.js";
import { scratch } from "../../support/scratch.js";

export const WIFI = { ssid: " Café #1! $(HOME) 0123456789abc", password: '00123456 "\\é' };
export const secretsOf = (digit) => ({
  password: `password-${digit}`,
  key: `${digit.repeat(31)}f`,
});
export const FLEET = {
  wifi: WIFI,
  server: "192.168.1.10",
  users: { ana: secretsOf("a"), ben: secretsOf("b") },
  groups: {
    ops: { members: ["ana", "ben"] },
    hers: { members: ["ana"], mode: "off-network", key: secretsOf("c").key },
    his: { members: ["ben"], mode: "off-network", key: secretsOf("d").key },
  },
};
const MCCONFIG = `#!${process.execPath}
const fs = require("node:fs");
const args = process.argv.slice(2);
const call = {
  args,
  env: process.env,
  mode: fs.statSync(args[4]).mode & 0o777,
  manifest: JSON.parse(fs.readFileSync(args.at(-1), "utf8")),
};
fs.appendFileSync(process.env.CALLS, JSON.stringify(call) + "\\n");
fs.mkdirSync(args[4] + "/tmp/" + args[2] + "/release/keyup/xsProj-esp32s3", { recursive: true });
console.log("mcconfig ran");
if (process.env.HANG) setTimeout(() => {}, 60000);
else process.exit(process.env.FAIL === args[6] ? 1 : 0);
`;

const IDF_PY = `#!${process.execPath}
const fs = require("node:fs");
const [, project, action, , out] = process.argv.slice(2);
if (!fs.existsSync(project) || process.env.FAIL === action) process.exit(2);
fs.copyFileSync(process.env.BUILT, out);
`;

export function bench(t, version = "8.2.3") {
  const root = scratch(t);
  const tools = `sdk/build/bin/${process.platform === "darwin" ? "mac" : "lin"}/release`;
  const files = {
    "sdk/tools/VERSION": version,
    [`${tools}/mcconfig`]: MCCONFIG,
    "idf/components/esp_wifi/include/esp_now.h": "",
    "bin/idf.py": IDF_PY,
    "bin/make": "",
    "tmp/.keep": "",
    "fleet.json": JSON.stringify(FLEET),
    calls: "",
    "built.bin": imageFor("esp32s3"),
  };
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text, { mode: 0o700 });
  }
  const env = {
    PATH: [join(root, "bin"), process.env.PATH].join(delimiter),
    MODDABLE: join(root, "sdk"),
    IDF_PATH: join(root, "idf"),
    TMPDIR: join(root, "tmp"),
    XDG_CACHE_HOME: join(root, "cache"),
    BUILT: join(root, "built.bin"),
    CALLS: join(root, "calls"),
  };
  const args = ["flash", join(root, "fleet.json"), "--user", "ana", "--board", "m5stack_cores3"];
  return {
    root,
    env,
    args: [...args, "--port", "/dev/null"],
    calls: () =>
      readFileSync(env.CALLS, "utf8")
        .split("\n")
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
    leftBehind: () => readdirSync(env.TMPDIR).filter((name) => name.startsWith("keyup")),
  };
}
