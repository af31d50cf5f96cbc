// The compiler keeps Node and Moddable out of src, but it would follow a relative path anywhere.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import test from "ava";
import { PACKAGE_ROOT } from "../host-sim/package-root.js";

const IMPORT = /^(?:import|export) (type )?(?:[\w\s{},*]+ from )?"([^"]+)";$/gm;

/** Every import of the modules in `folder`. A relative one is given as a path from the root. */
function importsIn(folder) {
  const files = readdirSync(join(PACKAGE_ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => posix.join(folder, name.replaceAll("\\", "/")));
  return files.flatMap((file) =>
    [...readFileSync(join(PACKAGE_ROOT, file), "utf8").matchAll(IMPORT)].map(([, type, path]) => ({
      file,
      target: path.startsWith(".") ? posix.join(file, "..", path) : path,
      typesOnly: type !== undefined,
    })),
  );
}

const isIn = (target, folders) => folders.some((folder) => target.startsWith(`${folder}/`));

function check(t, folder, isWrong) {
  const imports = importsIn(folder);
  t.not(imports.length, 0);
  t.deepEqual(imports.filter(isWrong), []);
}

for (const [folder, allowed] of [
  ["hal/ports", ["hal/ports"]],
  ["src", ["src", "hal/ports"]],
]) {
  test(`${folder} imports only ${allowed.join(" and ")}`, (t) => {
    check(t, folder, ({ target }) => !isIn(target, allowed));
  });
}

for (const [folder, barred] of [
  ["hal", ["host-sim", "test"]],
  ["host-sim", ["test"]],
  ["host-sim/server", ["host-sim/net", "host-sim/sim", "host-sim/iwf"]],
  ["host-sim/iwf", ["host-sim/net", "host-sim/sim"]],
]) {
  test(`${folder} imports nothing of ${barred.join(" or ")}`, (t) => {
    check(t, folder, ({ target }) => isIn(target, barred));
  });
}

for (const [layer, below] of [
  ["src/wire", []],
  ["src/floor", ["src/wire"]],
  ["src/voice", ["src/wire"]],
  ["src/call", ["src/wire", "src/floor"]],
]) {
  test(`${layer} runs no code of a layer above it`, (t) => {
    const allowed = [layer, ...below, "hal/ports"];
    check(t, layer, ({ target, typesOnly }) => !typesOnly && !isIn(target, allowed));
  });
}
