import { writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { answerRecordings } from "../../../../host-sim/console/crew/recordings.js";
import { scratch } from "../../../support/scratch.js";

/** `count` recordings, a second apart. Gives a function that searches them. */
function searcher(t, count, more = () => ({})) {
  const folder = scratch(t);
  const lines = Array.from({ length: count }, (_, at) => {
    const startedAt = new Date(1000 * at).toISOString();
    const usual = { call: "ops", talker: "ana", callType: "normal", rateHz: 8000 };
    return JSON.stringify({ file: `${at}.wav`, startedAt, ...usual, ...more(at) });
  });
  writeFileSync(join(folder, "index.jsonl"), lines.join("\n"));
  return async (query) => {
    let body = "";
    const end = (text) => {
      body = text;
    };
    const url = new URL(`https://console/recordings?${query}`);
    await answerRecordings(folder, url, { writeHead: () => ({ end }) });
    return JSON.parse(body).map(({ file }) => Number.parseInt(file, 10));
  };
}

test.serial("a call type is found as the page writes it, or by a word of it", async (t) => {
  const find = searcher(t, 3, (at) => (at === 1 ? { callType: "imminent-peril" } : {}));
  for (const words of ["imminent-peril", "Imminent peril", "peril ana"]) {
    t.deepEqual(await find(`find=${words}`), [1]);
  }
  t.deepEqual(await find("find=per"), []);
});

test.serial(
  "a long index gives its latest 50, and lets the pages' calls run meanwhile",
  async (t) => {
    const find = searcher(t, 10_000);
    const { parse } = JSON;
    let [lines, most] = [0, 0];
    JSON.parse = (text) => {
      if (lines === 0) setImmediate(() => (lines = 0));
      most = Math.max(most, ++lines);
      return parse(text);
    };
    t.teardown(() => (JSON.parse = parse));
    const found = await find("before=1970-01-01T02:00:00Z");
    t.deepEqual(
      found,
      Array.from({ length: 50 }, (_, at) => 7199 - at),
    );
    t.true(most < 2000, `${most} lines were read in one turn`);
  },
);
