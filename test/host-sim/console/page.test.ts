import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { newPage } from "../../support/browser.js";
import { testInChromium } from "../../support/browser-test.js";
import { keyup } from "../../support/cli.js";
import { fileOf, live, visit } from "./client.js";
import { countPlayedBlocks, fakeMicrophone, MICROPHONE_HZ } from "./page-sound.js";

function controlsOf(page) {
  const radio = (name) => page.getByRole("article", { name, exact: true });
  return {
    radio,
    button: (user, name) => radio(user).getByRole("button", { name, exact: true }),
    shows: (name, state) =>
      radio(name)
        .and(page.locator(`[data-shows="${state}"]`))
        .waitFor(),
  };
}

testInChromium("talk, queue and override by microphone, then replay what was saved", async (t) => {
  const { url } = await live(t, {
    users: { ana: {}, ben: {}, cy: {}, chief: { priority: 200 } },
    groups: { ops: { members: ["ana", "ben", "cy", "chief"], talkLimit: "600s" } },
  });
  const watcher = await visit(t, url);
  const { page, errors } = await newPage(t, { args: fakeMicrophone(t) });
  const { radio, button, shows } = controlsOf(page);
  const hearsMore = async (kind) => {
    await page.evaluate(() => Object.assign(window.played, { tone: 0, other: 0 }));
    await page.waitForFunction((key) => window.played[key] >= 25, kind);
    return page.evaluate(() => window.played);
  };
  await page.addInitScript(countPlayedBlocks, MICROPHONE_HZ);
  await page.goto(url);
  await watcher.ready();
  await button("cy", "Listen").click();
  await radio("chief").getByLabel("Says").selectOption("microphone");

  await button("ana", "PTT").hover();
  await page.mouse.down();
  await shows("ana", "talking");
  await page.keyboard.down("2");
  await shows("ben", "queued");
  t.is(await radio("ben").locator("strong").textContent(), "QUEUED 1");
  t.is(await page.textContent(".queue"), "1. ben");
  t.is((await hearsMore("other")).tone, 0, "cy hears ana's clip, and not the open microphone");

  await button("chief", "PTT").focus();
  await page.keyboard.down("Space");
  await shows("chief", "talking");
  await shows("ana", "overridden");
  await hearsMore("tone");
  await page.locator("#log .what", { hasText: "Floor Revoke" }).first().waitFor();

  await page.mouse.up();
  await page.keyboard.up("Space");
  await shows("ben", "talking");
  await page.keyboard.up("2");
  for (const name of ["ana", "ben", "cy", "chief"]) await shows(name, "idle");

  // A page's timeline is only the recent past, so the whole is gathered from every state sent.
  const seen = new Map();
  await watcher.until(({ timeline, radios }) => {
    for (const entry of timeline) seen.set(JSON.stringify(entry), entry);
    const benTalked = [...seen.values()].some((it) => it.user === "ben" && it.shows === "talking");
    return benTalked && radios.every((it) => it.shows === "idle");
  });
  const saving = page.waitForEvent("download");
  await page.getByRole("link", { name: "Save scenario" }).click();
  const path = fileOf(t, "live.yaml", readFileSync(await (await saving).path()));
  const run = keyup(["run", path, "--out", dirname(path), "--no-audio"]);
  t.is(run.status, 0, run.stdout + run.stderr);
  const { timeline } = JSON.parse(readFileSync(join(dirname(path), "report.json"), "utf8"));
  t.deepEqual(timeline, [...seen.values()]);
  t.deepEqual(errors, []);
});

testInChromium("with G.722, 6 kHz goes from the microphone to the loudspeaker", async (t) => {
  const { url } = await live(t, {
    codec: "g722",
    users: { ana: {}, ben: {} },
    groups: { ops: { members: ["ana", "ben"], talkLimit: "600s" } },
  });
  const { page, errors } = await newPage(t, { args: fakeMicrophone(t, 6000) });
  const { radio, button } = controlsOf(page);
  await page.addInitScript(countPlayedBlocks, 6000);
  await page.goto(url);
  await radio("ana").getByText("READY").waitFor();
  await radio("ana").getByLabel("Says").selectOption("microphone");
  await button("ana", "Lock").click();
  await page.waitForFunction(() => window.played.tone >= 25);
  // At 8 kHz it would have folded to 2 kHz, which those samples cannot tell from 6.
  t.is(await page.evaluate(() => window.playedAtHz), 16000);
  t.deepEqual(errors, []);
});

testInChromium(
  "on a phone: touch, the menu, a refused microphone, lost focus and connection",
  async (t) => {
    const odd = `<b>"x"&amp;`;
    const started = await live(t, {
      users: { ana: {}, [odd]: {} },
      groups: { ops: { members: ["ana", odd], talkLimit: "600s" } },
    });
    const { page } = await newPage(t, {
      args: ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream=deny"],
      viewport: { width: 360, height: 740 },
      hasTouch: true,
    });
    const { radio, button, shows } = controlsOf(page);
    await page.goto(started.url);
    await radio(odd).getByText("READY").waitFor();
    await radio("ana").getByText("READY").waitFor();
    t.is(await radio(odd).locator("h2").textContent(), odd);
    t.is(await page.evaluate(() => document.documentElement.scrollWidth), 360);

    const fingers = [];
    const devTools = await page.context().newCDPSession(page);
    for (const [name, state] of [
      ["ana", "talking"],
      [odd, "queued"],
    ]) {
      const { x, y } = await button(name, "PTT").boundingBox();
      fingers.push({ id: fingers.length, x: x + 10, y: y + 10 });
      await devTools.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers });
      await shows(name, state);
    }
    await devTools.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await shows("ana", "idle");

    await button("ana", "Menu").tap();
    t.is(await radio("ana").locator('[aria-current="true"]').textContent(), "Volume");

    await radio("ana").getByLabel("Says").selectOption("microphone");
    await page.getByRole("alert").getByText("The microphone was refused.").waitFor();
    t.not(await radio("ana").getByLabel("Says").inputValue(), "microphone");

    await button(odd, "Lock").tap();
    await shows(odd, "talking");
    await page.evaluate(() => window.dispatchEvent(new Event("blur")));
    await shows(odd, "idle");

    await button(odd, "Lock").tap();
    await shows(odd, "talking");
    started.close();
    await page.getByRole("alert").getByText("No connection").waitFor();
    t.is(await page.locator('.lock[aria-pressed="true"]').count(), 0);
  },
);
