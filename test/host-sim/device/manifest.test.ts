import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import test from "ava";
import { buildSync } from "esbuild";
import { listBoards } from "../../../host-sim/device/boards.js";
import { stage, stagedRoot } from "../../../host-sim/device/stage.js";
import { firmwareFiles } from "../../../host-sim/device/version.js";
import { PACKAGE_ROOT } from "../../../host-sim/files/package-root.js";
import { scratch } from "../../support/scratch.js";

const read = (path) => JSON.parse(readFileSync(join(PACKAGE_ROOT, path), "utf8"));
const BOARDS = [...listBoards().map(({ name }) => name), "emulator"];
const FOLDERS = [...BOARDS.map((name) => `hal/boards/${name}`), "hal/mcsim"];

/** Our own manifests that this one takes in, itself first. */
function withIncludes(path) {
  const ours = [read(path).include ?? []].flat().filter((included) => !included.startsWith("$"));
  return [path, ...ours.flatMap((next) => withIncludes(posix.join(posix.dirname(path), next)))];
}

/** Whether the file is a module by its own path, which is what relative imports look for. */
function isListed(file, manifests) {
  const folder = posix.dirname(file);
  return manifests.some((path) => {
    const { modules, platforms } = read(path);
    const sources = [(modules ?? platforms?.esp32.modules)?.[`${folder}/*`] ?? []].flat();
    const listed = sources.map((source) => posix.join(posix.dirname(path), source));
    return listed.includes(`${folder}/*`) || listed.includes(file.replace(/\.\w+$/, ""));
  });
}

for (const folder of FOLDERS) {
  test(`the manifests list every module that ${folder} imports`, (t) => {
    const manifests = ["manifest.json", `${folder}/manifest.json`].flatMap(withIncludes);
    const { creation, preload } = read(`${folder}/manifest.json`);
    const { metafile } = buildSync({
      absWorkingDir: PACKAGE_ROOT,
      entryPoints: [`${creation.main}.ts`],
      bundle: true,
      write: false,
      metafile: true,
      packages: "external",
    });
    const files = Object.keys(metafile.inputs);
    t.true(files.includes("src/handset.ts"));
    t.deepEqual(
      files.filter((file) => !isListed(file, manifests)),
      [],
    );
    t.is(preload, creation.main);
  });
}

test("every file of src, and all our C, is in a manifest", (t) => {
  const manifests = firmwareFiles().filter((file) => file.endsWith("manifest.json"));
  const wanted = firmwareFiles().filter((file) => /^src\/.*\.ts$|\.c$/.test(file));
  t.deepEqual(
    wanted.filter((file) => !isListed(file, manifests)),
    [],
  );
});

test("the heap is pinned", (t) => {
  const { chunk, heap } = read("manifest.json").creation;
  t.deepEqual([chunk.incremental, heap.incremental], [0, 0]);
});

test("a new folder is a new board", (t) => {
  const root = scratch(t);
  cpSync(join(PACKAGE_ROOT, "hal/boards/esp32s3"), join(root, "hal/boards/mine"), {
    recursive: true,
  });
  t.like(listBoards(root), [{ name: "mine", platform: "esp32/esp32s3" }]);
  mkdirSync(join(root, "hal/boards/bare"));
  writeFileSync(join(root, "hal/boards/bare/manifest.json"), "{}");
  t.throws(() => listBoards(root), { message: /bare.manifest.json needs "keyup"/ });
});

test("the staged firmware needs no TypeScript compiler", (t) => {
  const folder = scratch(t);
  stage(folder, {});
  t.deepEqual(
    firmwareFiles(stagedRoot(folder)).filter((file) => file.endsWith(".ts")),
    [],
  );
  t.true(existsSync(join(stagedRoot(folder), "src/handset.js")));
});
