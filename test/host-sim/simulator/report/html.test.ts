import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import test from "ava";
import wavefile from "wavefile";
import { writeReportHtml } from "../../../../host-sim/simulator/report/html.js";
import { newPage } from "../../../support/browser.js";
import { testInChromium } from "../../../support/browser-test.js";
import { scratch } from "../../../support/scratch.js";
import { failure, hugeRecord, smallRecord } from "./records.js";

function written(t, record, folder = scratch(t)) {
  writeReportHtml(record, folder);
  return readFileSync(join(folder, "report.html"), "utf8");
}

function withAudio(record, folder, wavFile, seconds) {
  const wav = new wavefile.WaveFile();
  wav.fromScratch(1, 8000, "16", new Int16Array(8000 * seconds));
  writeFileSync(join(folder, wavFile), wav.toBuffer());
  const [first, ...rest] = record.nodes;
  return { ...record, nodes: [{ ...first, wavFile }, ...rest] };
}

test("the same record gives the same bytes in any folder", (t) => {
  t.is(written(t, smallRecord()), written(t, smallRecord()));
});

test("audio too large to mail is linked, and the page says so", (t) => {
  const folder = scratch(t);
  const page = written(t, withAudio(smallRecord(), folder, "a#1.wav", 320), folder);
  t.true(page.includes('src="a%231.wav"'));
  t.true(page.includes("keep the WAV files beside this page"));
});

test("an hour with 1,000 handsets keeps the failure and its talker, and says what it left out", (t) => {
  const page = written(t, hugeRecord());
  t.true(page.length < 2_000_000);
  t.true(page.includes("u999: talking, 50:00.000 to 50:05.000"));
  t.regex(page, /Left out: 960 users; the run before [\d:.]+; the run after [\d:.]+; 800 marked/);
  t.true(page.includes("Left out: 800 later expectations"));
  t.true(page.includes("Left out: 719,000 messages"));
});

testInChromium("the report, moved away from its WAV files, reads and plays", async (t) => {
  const folder = scratch(t);
  const name = `<img src=x> & "quotes"`;
  const failed = smallRecord({ name, passed: false, expectations: [failure(2500)] });
  written(t, withAudio(failed, folder, "ana.wav", 4), folder);
  rmSync(join(folder, "ana.wav"));
  const { page, errors } = await newPage(t);
  await page.goto(pathToFileURL(join(folder, "report.html")).href);

  t.is(await page.textContent("h1"), name);
  t.is(await page.textContent(".verdict"), "✗ Failed");
  const cells = await page.locator("main > :first-child td").allTextContents();
  t.deepEqual(cells, ["2.50 s", "7", "talking", "ana", "ben"]);
  t.is(await page.textContent(".dual span"), "ben over rex");
  const track = await page.locator(".lmr .track").boundingBox();
  const bar = await page.locator(".lmr .talking-overridden").boundingBox();
  t.is(Math.round((100 * (bar.x - track.x)) / track.width), 50);
  t.is(Math.round((100 * bar.width) / track.width), 25);

  const shown = () => page.locator(".chart li:visible .what").allTextContents();
  t.deepEqual(await shown(), ["Floor Request ", "Floor Granted ", "Floor Taken ben ✗ lost to ana"]);
  for (const layer of ["SIP and call control", "Acks", "Repeats"])
    await page.getByLabel(layer, { exact: true }).check();
  t.is((await shown()).length, 6);

  await page.getByRole("link", { name: "2.50 s" }).click();
  t.is(await page.textContent(".here time"), "2.490 s");
  await page.locator(".lmr .talking-overridden").click();
  await page.getByRole("button", { name: "Play the loudspeaker of ana" }).click();
  await page.waitForFunction(() => document.querySelector("audio").played.length > 0);
  const startSeconds = await page.evaluate(() => document.querySelector("audio").played.start(0));
  t.true(Math.abs(startSeconds - 2.5) < 0.05);

  await page.setViewportSize({ width: 360, height: 700 });
  t.is(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  t.deepEqual(errors, []);
});
