// The compiler keeps Node and Moddable out of src, but it would follow a relative path anywhere.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import test from "ava";
import { PACKAGE_ROOT } from "../host-sim/files/package-root.js";

const IMPORT = /(?:^(?:import|export) (type )?(?:[\w\s{},*]+ from )?|\bimport\()"([^"]+)"/gm;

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
  ["host-sim/server/calls", ["host-sim/server/iwf"]],
  ["host-sim/server/floor", ["host-sim/server/iwf", "host-sim/server/calls"]],
  ["host-sim/server/trunk", ["host-sim/server/iwf", "host-sim/server/calls"]],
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

/** From the top down. Each imports only from those after it. */
const ROOMS = ["cli", "console", "simulator", "device", "server", "sockets", "fleet", "files"];

test("host-sim's code is all in its rooms", (t) => {
  const entries = readdirSync(join(PACKAGE_ROOT, "host-sim"));
  t.deepEqual(entries.sort(), [...ROOMS, "build.mjs", "examples"].sort());
});

for (const [index, room] of ROOMS.entries()) {
  if (index === 0) continue;
  const above = ROOMS.slice(0, index).map((name) => `host-sim/${name}`);
  test(`host-sim/${room} imports nothing of a room above it`, (t) => {
    check(t, `host-sim/${room}`, ({ target }) => isIn(target, above));
  });
}

/** Every module that `file` stands on, directly or not. */
function reachedFrom(file, imports) {
  const reached = new Set();
  const visit = (from) => {
    for (const { target } of imports.get(from) ?? []) {
      const source = target.replace(/\.js$/, ".ts");
      if (reached.has(source)) continue;
      reached.add(source);
      visit(source);
    }
  };
  visit(file);
  return [...reached];
}

const IMPORTS_BY_FILE = new Map();
for (const found of ["src", "hal", "host-sim"].flatMap(importsIn)) {
  IMPORTS_BY_FILE.set(found.file, [...(IMPORTS_BY_FILE.get(found.file) ?? []), found]);
}

test("the server stands on no parser", (t) => {
  const reached = reachedFrom("host-sim/server/serve.ts", IMPORTS_BY_FILE);
  t.true(reached.includes("host-sim/fleet/fleet.ts"));
  t.deepEqual(
    reached.filter((file) => file === "yaml" || isIn(file, ["host-sim/files/yaml"])),
    [],
  );
});

test("no module imports itself by way of others, not even for a type", (t) => {
  const files = [...IMPORTS_BY_FILE.keys()];
  t.deepEqual(
    files.filter((file) => reachedFrom(file, IMPORTS_BY_FILE).includes(file)),
    [],
  );
});
