import { spawnSync } from "node:child_process";
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { boardNamed, listBoards } from "../../../host-sim/device/boards.js";
import { checkFlags } from "../../../host-sim/device/check-c.js";
import { linkFirmware } from "../../../host-sim/device/link.js";
import { stage, stagedRoot } from "../../../host-sim/device/stage.js";
import { findSdk } from "../../../host-sim/device/toolchain.js";
import { PACKAGE_ROOT } from "../../../host-sim/files/package-root.js";
import { scratch } from "../../support/scratch.js";
import { testWithSdk } from "../../support/sdk.js";

function check(env) {
  const args = ["--import=tsx", "host-sim/device/check.ts"];
  return spawnSync(process.execPath, args, { cwd: PACKAGE_ROOT, env, encoding: "utf8" });
}

test("without the SDK the check exits with 2 and says where to get it", (t) => {
  const { status, stderr } = check({ ...process.env, MODDABLE: "" });
  t.is(status, 2);
  t.regex(stderr, /^MODDABLE is not set\. Install .*https:/);
});

testWithSdk("every board links with no warning, and its size is printed", (t) => {
  const { status, stdout, stderr } = check(process.env);
  t.is(status, 0, stderr);
  for (const { name } of listBoards()) {
    t.regex(stdout, new RegExp(`^${name}: ok\n  \\d+ modules. Flash: \\d+ KiB`, "m"));
  }
});

testWithSdk("an object that is not frozen is a complaint", (t) => {
  const folder = scratch(t);
  stage(folder, {});
  appendFileSync(join(stagedRoot(folder), "src/handset.js"), "export const LOOSE = { a: 1 };");
  const { complaints } = linkFirmware(findSdk().found, boardNamed("esp32s3"), folder);
  t.regex(complaints.join("\n"), /^.*src\/handset.*LOOSE.*not frozen$/);
});

for (const [name, between, complaints] of [
  ["spaces", " ", [/get "-DONE=1 -DTWO=2" as one flag/]],
  ["tabs", "\t", []],
]) {
  testWithSdk(`C flags with ${name} between them are judged as the compiler gets them`, (t) => {
    const [folder, sdk] = [scratch(t), findSdk({ ...process.env, IDF_PATH: "" }).found];
    const flags = join(folder, "flags.json");
    writeFileSync(
      flags,
      JSON.stringify({ build: { C_FLAGS_SUBPLATFORM: `-DONE=1${between}-DTWO=2` } }),
    );
    stage(folder, { include: ["./firmware/manifest.json", flags] });
    const found = checkFlags(sdk, linkFirmware(sdk, boardNamed("esp32s3"), folder).tmp);
    t.is(found.length, complaints.length);
    for (const complaint of complaints) t.regex(found[0], complaint);
  });
}
