// The crew's pages in Chromium. Set KEYUP_SCREENSHOTS to a folder to keep pictures of them.
import { join } from "node:path";
import { tokenFor } from "../../../../host-sim/console/crew/tokens.js";
import { newPage } from "../../../support/browser.js";
import { testInChromium } from "../../../support/browser-test.js";
import { crew, SECRETS } from "../../../support/call-rig.js";
import { level, until } from "../../../support/real-sockets.js";
import { scratch } from "../../../support/scratch.js";
import { countPlayedBlocks, fakeMicrophone, MICROPHONE_HZ } from "../page-sound.js";
import { startConsole } from "./rig.js";

const PHONE = { viewport: { width: 375, height: 667 }, hasTouch: true, isMobile: true };
const ODD_GROUP = '<img src=x> & "co"';
const DESKTOP_HZ = 1500;

async function picture(page, name) {
  const folder = process.env.KEYUP_SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`) });
}

const playedTone = (page) => page.evaluate(() => window.played.tone);

function fleetOf(otherGroup = ODD_GROUP) {
  const fleet = crew(SECRETS);
  fleet.users.dee.dispatcher = true;
  fleet.groups = {
    ops: { ...fleet.groups.ops, record: true, talkLimit: "5m" },
    [otherGroup]: { members: "ana" },
  };
  return fleet;
}

testInChromium("a phone signs in by its link, talks, listens, replays and lets go", async (t) => {
  const server = await startConsole(t, fleetOf(), ["--record", join(scratch(t), "kept")]);
  const ben = server.handset("ben", { toneHz: DESKTOP_HZ });
  const { page, errors } = await newPage(t, {
    args: fakeMicrophone(t),
    ignoreHTTPSErrors: true,
    ...PHONE,
  });
  await page.addInitScript(countPlayedBlocks, DESKTOP_HZ);
  await page.addInitScript(() => {
    window.wakeLocks = [];
    navigator.wakeLock.request = async (type) => window.wakeLocks.push(type);
  });
  const link = tokenFor(server.fleet.users.get("ana"), "link", Date.now() + 600_000);
  const shows = (text) => page.locator("#screen", { hasText: text }).waitFor();
  const hold = (name) =>
    page
      .getByRole("button", { name })
      .hover()
      .then(() => page.mouse.down());
  await page.goto(`${server.url}/#${link}`);
  await page.getByRole("button", { name: "Switch on" }).tap();
  await shows("READY");
  await until(() => ben.shows === "idle");
  t.is(page.url(), `${server.url}/`);
  t.deepEqual(await page.evaluate(() => window.wakeLocks), ["screen"]);
  const { height, y } = await page.locator("#ptt").boundingBox();
  t.true(height >= 140 && y + height <= PHONE.viewport.height, `${height} px high, from ${y}`);

  ben.press();
  await until(async () => (await playedTone(page)) > 10, 60_000);
  await shows("REC");
  await picture(page, "phone");
  ben.release();
  await shows("READY");
  await page.getByRole("button", { name: "Replay ben" }).click({ trial: true });
  const live = await playedTone(page);
  await page.getByRole("button", { name: "Replay ben" }).tap();
  t.true((await playedTone(page)) >= live + 10);

  await hold("Hold for emergency");
  await shows("EMERGENCY");
  await page.mouse.up();
  await hold("Hold to talk");
  await until(() => level(ben, MICROPHONE_HZ) > 1000, 60_000);
  await picture(page, "phone-talking");
  await page.evaluate(() =>
    document.dispatchEvent(new Event("visibilitychange", { bubbles: true })),
  );
  await until(() => server.log.includes("ops: ana released the floor"));
  t.regex(server.log, /ops: EMERGENCY: ana is granted/);
  await page.mouse.up();

  await page.getByLabel("Group").selectOption(ODD_GROUP);
  await shows(ODD_GROUP);
  t.is(await page.locator("img").count(), 0);
  await hold("Hold to end emergency");
  await page.getByRole("button", { name: "Hold for emergency" }).waitFor();
  await page.mouse.up();
  server.save({ ...fleetOf(), groups: { ...fleetOf().groups, later: { members: "ana" } } });
  await page.locator("option", { hasText: "later" }).waitFor({ state: "attached" });
  await until(async () => (await page.getByLabel("Group").inputValue()) === ODD_GROUP);
  t.deepEqual(errors, []);

  await server.stop();
  await page.getByText("The server cannot be reached").waitFor();
  const again = await startConsole(t, fleetOf(), [], server.consolePort);
  await until(() => again.log.includes("ana joined ops"), 60_000);
  await page.locator("#handset:not([inert])").waitFor();
});

testInChromium("a dispatcher signs in by password, and handles an emergency", async (t) => {
  const server = await startConsole(t, fleetOf("fire"), ["--record", join(scratch(t), "kept")]);
  const reports = (board, batteryPercent, signalDbm) => ({
    board,
    version: "1.0.0",
    batteryPercent,
    signalDbm,
  });
  const ana = server.handset("ana", {
    toneHz: DESKTOP_HZ,
    reports: reports("m5stack_cores3", 84, -58),
  });
  const ben = server.handset("ben", { reports: reports("esp32s3", 35, -71) });
  const { page } = await newPage(t, {
    ignoreHTTPSErrors: true,
    viewport: { width: 1000, height: 760 },
  });
  await page.addInitScript(countPlayedBlocks, DESKTOP_HZ);
  const button = (name) => page.getByRole("button", { name, exact: true }).first();
  await page.goto(`${server.url}/dispatch`);
  await page.getByLabel("Name").fill("dee");
  await page.getByLabel("Password").fill("wrong");
  await button("Sign in").click();
  await page.getByText("That is not right").waitFor();
  await picture(page, "sign-in");
  await page.getByLabel("Password").fill("dee-pässword");
  await button("Sign in").click();
  await button("Listen").click();

  await page.getByRole("row", { name: "ana ops m5stack_cores3 1.0.0 84 % -58 dBm" }).waitFor();
  await page.getByRole("row", { name: "ben ops esp32s3 1.0.0 35 % -71 dBm" }).waitFor();
  ana.perform({ do: "callType", callType: "emergency" });
  ana.press();
  await page.getByText("EMERGENCY: ana in ops").waitFor();
  await until(async () => (await playedTone(page)) > 5, 60_000);
  t.true(await page.evaluate(() => window.played.other >= 50), "the alarm sounds");
  await button("Cut off").click();
  await until(() => server.log.includes("recorded "));
  ben.press();
  await button("Search").click();
  await button("Play").waitFor();
  await picture(page, "dispatch");
  ben.release();
  await button("Acknowledge").click();
  await page.getByText("EMERGENCY: ana in ops").waitFor({ state: "detached" });

  const live = await playedTone(page);
  await button("Play").click();
  await until(async () => (await playedTone(page)) > live + 5);
  server.save(fleetOf());
  await page.getByText(ODD_GROUP).waitFor();
  t.is(await page.locator("img").count(), 0);
  await button("Sign out").click();
  await page.getByLabel("Password").waitFor();
});

testInChromium(
  "a dispatcher who listens to 50 groups has them all back after a restart",
  async (t) => {
    const fleet = fleetOf();
    const groups = Array.from({ length: 50 }, (_, at) => [`team ${at}`, { members: "ana" }]);
    fleet.groups = Object.fromEntries(groups);
    const server = await startConsole(t, fleet);
    const { page } = await newPage(t, { ignoreHTTPSErrors: true });
    const link = tokenFor(server.fleet.users.get("dee"), "link", Date.now() + 600_000);
    await page.goto(`${server.url}/dispatch#${link}`);
    await page.getByText("team 49").waitFor();
    await server.stop();
    await page.locator("#dispatch[inert]").waitFor();
    // A script's click is taken even now, and so all are wanted at once when the server is back.
    await page.locator("[data-request]").evaluateAll((buttons) => buttons.map((it) => it.click()));
    const again = await startConsole(t, fleet, [], server.consolePort);
    await until(() => again.log.includes("team 49: dispatcher dee listens"), 60_000);
    t.is(again.log.match(/dee listens/g).length, 50);
  },
);
