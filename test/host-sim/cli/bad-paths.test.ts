import { existsSync, mkdirSync, openSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { writeStarter } from "../../../host-sim/cli/starter.js";
import { systemErrorText } from "../../../host-sim/cli/system-error.js";
import { makeFolder } from "../../../host-sim/files/save.js";
import { keyup } from "../../support/cli.js";
import { refusal, saved } from "../../support/mistakes.js";
import { testNeeding } from "../../support/outside.js";
import { freePorts } from "../../support/real-sockets.js";
import { scratch } from "../../support/scratch.js";

test("serve names the folder that a capture lacks", (t) => {
  const cwd = scratch(t);
  writeStarter(cwd);
  const args = ["serve", "fleet.yaml", "--port", `${freePorts()}`, "--capture", "no/a.pcap"];
  t.like(keyup(args, { cwd }), { status: 2, stderr: "no/a.pcap: there is no folder no\n" });
});

test("what the system refuses is said in words", (t) => {
  const folder = scratch(t);
  const said = (act) => systemErrorText(t.throws(act)).replace(folder, "DIR");
  mkdirSync(join(folder, "a"));
  writeFileSync(join(folder, "b"), "");
  const write = (path) => said(() => openSync(join(folder, path), "w"));
  t.is(write("a"), "DIR/a: this is a folder, not a file");
  t.is(
    said(() => rmSync(join(folder, "a"))),
    "DIR/a: this is a folder, not a file",
  );
  t.is(write("b/c"), "DIR/b/c: a part of this path is a file, not a folder");
  t.regex(write("x".repeat(300)), /x: name too long$/);
  t.is(systemErrorText({ code: "ENOSPC" }), "Stopped: the disk is full");
});

test("a folder is made with its parents, and a file in its way is named", (t) => {
  const file = saved(t, { "fleet.yaml": "" });
  const deep = join(file, "../a/b/c");
  makeFolder(deep);
  makeFolder(deep);
  t.true(statSync(deep).isDirectory());
  for (const path of [file, join(file, "a/b")]) {
    t.is(
      refusal(t, () => makeFolder(path)),
      "fleet.yaml is a file, and a folder is needed",
    );
  }
});

testNeeding("/proc", existsSync("/proc/self"), "a folder that cannot be made does not hang", (t) =>
  t.is(
    refusal(t, () => makeFolder("/proc/keyup/out")),
    "/proc/keyup: no folder can be made here",
  ),
);
