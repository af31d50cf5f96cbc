import { once } from "node:events";
import test from "ava";
import { newPage } from "../../support/browser.js";
import { testInChromium } from "../../support/browser-test.js";
import { download, live, replay, visit } from "./client.js";

const group = { members: ["ana", "ben", "Ольга"], talkLimit: "600s" };
const FLEET = {
  users: {
    ana: { board: "esp32s3" },
    ben: { board: "m5atom_s3r_echo_base" },
    Ольга: { board: "m5stack_cores3" },
  },
  groups: { ops: group, stores: group },
};

test("a page is sent only the screen or the light that a board has, and gestures replay", async (t) => {
  const { url } = await live(t, FLEET);
  const page = await visit(t, url);
  const { radios } = await page.shows({ ana: "idle", ben: "idle", Ольга: "idle" });
  t.deepEqual(
    radios.map(({ screen, light }) => [screen?.headline, light?.signal]),
    [
      [undefined, "idle"],
      ["READY", undefined],
      ["READY", undefined],
    ],
  );
  page.send({ do: "gesture", user: "ana", gesture: "next-group" });
  await page.until(({ radios: [ana] }) => ana.group === "stores" && ana.shows === "idle");
  page.send({ do: "hold", user: "Ольга", button: "menu" });
  await page.until((state) => state.radios[2].screen.headline === "LOCKED");
  page.socket.close();
  await once(page.socket, "close");
  const saved = async () => String(await download(url, "scenario.yaml"));
  while (!(await saved()).includes("letGo: { Ольга: menu }"));
  t.regex(await saved(), /board: esp32s3[\s\S]*gesture: \{ ana: next-group \}/);
  t.true(replay(t, await saved()).passed);
});

test("a button or a gesture that the board lacks is no valid request", async (t) => {
  const { url } = await live(t, FLEET);
  for (const request of [
    { do: "tap", user: "ben", button: "menu" },
    { do: "hold", user: "ana", button: "ptt" },
    { do: "gesture", user: "ana", gesture: "lock" },
  ]) {
    const page = await visit(t, url);
    page.send(request);
    t.is((await once(page.socket, "close"))[0], 1008);
  }
});

test("--board is for the handsets that have none, and must fit them", async (t) => {
  const users = { ana: {}, ben: { board: "esp32s3" }, rex: { radio: "lmr" } };
  const fleet = { users, groups: { ops: { members: Object.keys(users) } } };
  const page = await visit(t, (await live(t, fleet, { board: "m5stack_cores3" })).url);
  await page.ready();
  const boards = JSON.parse(page.texts[0]).users.map(({ board }) => board);
  t.deepEqual(boards, ["m5stack_cores3", "esp32s3", undefined]);
  await t.throwsAsync(live(t, fleet, { board: "esp32" }), { message: /Unknown board "esp32"/ });
  const duplex = { ...fleet, users: { ...users, ana: { audio: "full-duplex" } } };
  await t.throwsAsync(live(t, duplex, { board: "m5stack_cores3" }), { message: /half-duplex/ });
});

testInChromium("each board's own screen, keys and light work on the page", async (t) => {
  const { page, errors } = await newPage(t);
  await page.goto((await live(t, FLEET)).url);
  const radio = (name) => page.getByRole("article", { name, exact: true });
  const screen = (name, words) => radio(name).getByRole("img", { name: words });
  const pixel = (name, x, y) =>
    radio(name)
      .locator("canvas")
      .evaluate((it, at) => [...it.getContext("2d").getImageData(...at, 1, 1).data], [x, y]);

  await radio("ana").getByText("idle").waitFor();
  await screen("Ольга", "READY").waitFor();
  await screen("ben", "READY").hover();
  await page.mouse.down();
  await screen("ben", "TALK").waitFor();
  await screen("Ольга", "LISTEN, ben").waitFor();
  // The plain board's light blinks blue, and the screens have their states' colours.
  await radio("ana").and(page.locator('[data-lit][style*="#0000ff"]')).waitFor();
  await radio("ana").and(page.locator(":not([data-lit])")).waitFor();
  t.deepEqual(await pixel("ben", 127, 100), [0x0a, 0x7d, 0x33, 255]);
  t.deepEqual(await pixel("Ольга", 319, 170), [0x0b, 0x5c, 0xc4, 255]);
  await page.mouse.up();

  await radio("Ольга").getByRole("button", { name: "Menu" }).hover();
  await page.mouse.down();
  await screen("Ольга", "LOCKED").waitFor();
  await page.mouse.up();

  await radio("ana").getByLabel("Gesture", { exact: true }).selectOption("emergency");
  await radio("ana").getByRole("button", { name: "Do it" }).click();
  await radio("ana").getByText("own-emergency").waitFor();
  t.deepEqual(errors, []);
});
