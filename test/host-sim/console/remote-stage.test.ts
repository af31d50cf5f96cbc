import test from "ava";
import { InputError } from "../../../host-sim/files/input-error.js";
import { withKeys } from "../../support/keyed-fleet.js";
import { startServer, until } from "../../support/real-sockets.js";
import { download, live, replay, visit } from "./client.js";

const FLEET = withKeys({
  users: { ana: {}, ben: {}, cy: {} },
  groups: {
    ops: { members: ["ana", "ben", "cy"], talkLimit: "600s" },
    site: { members: ["ana", "ben"], mode: "off-network" },
  },
});

const isLoud = (samples) => samples.filter((sample) => Math.abs(sample) > 2000).length > 2000;

test("with a real server, nobody is taken over without being named", async (t) => {
  const refusal = (fleet, flags, message) =>
    t.throwsAsync(live(t, fleet, flags), { instanceOf: InputError, message });
  const server = "127.0.0.1:5060";
  await refusal(FLEET, { server }, /takes the place of .* --user: ana, ben or cy/);
  await refusal(FLEET, { server, user: ["bem"] }, /did you mean "ben"/);
  await refusal(undefined, { server }, /needs the fleet file/);
  await refusal(FLEET, { server: "127.0.0.1:sip", user: ["ana"] }, /port of --server/);
});

test("the page's handsets talk with another on keyup serve, and give no secret away", async (t) => {
  const server = await startServer(t, FLEET);
  const cy = server.handset("cy");
  const { url } = await live(t, FLEET, {
    server: `127.0.0.1:${server.port}`,
    user: ["ana", "ben"],
  });
  const page = await visit(t, url);
  await page.ready();
  await until(() => cy.board.screen?.headline === "READY");

  page.send({ do: "listen", user: "ben" });
  cy.press();
  const { radios } = await page.shows({ ana: "listening", ben: "listening" });
  t.like(radios[0].screen, { lines: ["cy"], encrypted: true });
  await page.until(() => isLoud(page.sound));
  page.send({ do: "press", user: "ana" });
  await page.shows({ ana: "queued" });
  cy.release();
  await until(() => cy.board.screen.lines[0] === "ana");
  await page.until(() => page.messages.some(({ name }) => name === "Floor Granted"));
  t.like(
    page.messages.find(({ name }) => name === "Floor Granted"),
    { from: "server", to: "ana" },
  );

  page.send({ do: "range", user: "ana", inRange: false });
  await until(() => cy.shows === "idle");
  page.send({ do: "release", user: "ana" });
  page.send({ do: "range", user: "ana", inRange: true });
  for (const user of ["ana", "ben"]) page.send({ do: "select", user, group: "site" });
  await page.until((state) => state.radios.every(({ screen }) => screen.link === "direct"));
  page.send({ do: "press", user: "ben" });
  await page.shows({ ana: "listening", ben: "talking" });

  const capture = (await download(url, "capture.pcap")).toString("latin1");
  t.regex(capture, /response="0{32}"/);
  t.notRegex(capture, /response="0*[1-9a-f]/);
  const scenario = await download(url, "scenario.yaml");
  const everything = page.texts.join() + capture + scenario;
  for (const { key, password } of [...Object.values(FLEET.users), FLEET.groups.site]) {
    t.false(everything.includes(key) || everything.includes(password ?? key));
  }
  t.deepEqual(
    replay(t, scenario).presses.map(({ user }) => user),
    ["ana", "ben"],
  );
});
