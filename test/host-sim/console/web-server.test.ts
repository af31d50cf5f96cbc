import { once } from "node:events";
import { get } from "node:http";
import test from "ava";
import fc from "fast-check";
import { requestReader } from "../../../host-sim/console/requests.js";
import { InputError } from "../../../host-sim/files/input-error.js";
import { download, live, replay, visit } from "./client.js";

const PAIR = { users: { ana: {}, ben: {} }, groups: { ops: { members: ["ana", "ben"] } } };

async function statusOf(url, headers) {
  const [response] = await once(get(url, { headers }), "response");
  response.resume();
  return response.statusCode;
}

test.serial("only a loopback Host and the page's own Origin are served", async (t) => {
  const { url } = await live(t, PAIR);
  const { port } = new URL(url);
  t.is(await statusOf(url, {}), 200);
  t.is(await statusOf(url, { host: `localhost:${port}` }), 200);
  t.is(await statusOf(`${url}package.json`, {}), 404);
  t.is(await statusOf(`${url}capture.pcap`, { host: `localhost.example:${port}` }), 403);
  t.is(await statusOf(`${url}scenario.yaml`, { origin: "http://site.example" }), 403);
  for (const origin of ["http://site.example", "http://127.0.0.1:1", "null", undefined]) {
    await t.throwsAsync(visit(t, url, { origin }), { message: /403/ });
  }
});

test.serial("a port in use is refused by name", async (t) => {
  const { port } = new URL((await live(t, PAIR)).url);
  await t.throwsAsync(live(t, PAIR, { port }), { instanceOf: InputError, message: /is in use/ });
});

test.serial("PTT is released when its page closes, misbehaves or stops answering", async (t) => {
  const { url } = await live(t, PAIR);
  const watcher = await visit(t, url);
  await watcher.ready();
  const endings = [
    (page) => page.socket.terminate(),
    (page) => page.send({ do: "press", user: "nobody" }),
    (page) => page.socket.send(Buffer.alloc(5000)),
    (page) => page.socket.pause(),
  ];
  for (const end of endings) {
    const page = await visit(t, url);
    page.send({ do: "press", user: "ana" });
    await watcher.shows({ ana: "talking" });
    end(page);
    const { radios } = await watcher.shows({ ana: "idle", ben: "idle" });
    t.false(radios[0].pressed);
  }
});

test.serial("PTT stays down while either of two pages holds it", async (t) => {
  const { url } = await live(t, PAIR);
  const [one, other] = [await visit(t, url), await visit(t, url)];
  await one.ready();
  one.send({ do: "press", user: "ana" });
  await other.shows({ ana: "talking" });
  other.send({ do: "press", user: "ana" });
  other.send({ do: "release", user: "ana" });
  other.send({ do: "press", user: "ben" });
  t.is((await other.shows({ ben: "queued" })).radios[0].shows, "talking");
});

test.serial("loss, range, menus and a restart replay to the millisecond", async (t) => {
  const { url } = await live(t);
  const page = await visit(t, url);
  await page.ready();
  page.send({ do: "network", conditions: { lossPercent: 20, delayMs: 30, jitterMs: 20 } });
  page.send({ do: "press", user: "rex" });
  await page.shows({ rex: "talking", ana: "listening" });
  page.send({ do: "select", user: "ben", group: "tunnel" });
  page.send({ do: "tap", user: "cy", button: "menu" });
  page.send({ do: "range", user: "cy", inRange: false });
  page.send({ do: "press", user: "ben" });
  await page.shows({ ben: "talking" });
  page.send({ do: "restartServer" });
  page.send({ do: "release", user: "rex" });
  const { timeline, nowMs } = await page.until(({ incidents, nowMs }) =>
    incidents.some(({ text, atMs }) => text === "restart server" && nowMs > atMs + 1000),
  );
  const record = replay(t, await download(url, "scenario.yaml"));
  t.true(record.passed);
  t.deepEqual(
    record.timeline.filter(({ atMs }) => atMs <= nowMs),
    timeline,
  );
  t.true(page.messages.some(({ arrivedAtMs }) => arrivedAtMs === undefined));

  page.send({ do: "startOver" });
  await page.until((state) => state.incidents.length === 0);
  t.deepEqual(replay(t, await download(url, "scenario.yaml")).presses, []);
});

test("whatever a page sends is a request about its own users, or nothing", (t) => {
  const read = requestReader({ users: [{ name: "ana", groups: ["ops"] }], voices: ["copy"] });
  t.truthy(read('{"do":"select","user":"ana","group":"ops"}'));
  t.falsy(read('{"do":"select","user":"ana","group":"other"}'));
  t.falsy(read('{"do":"voice","user":"ana","voice":"other.wav"}'));
  t.falsy(read('{"do":"network","conditions":{"lossPercent":0,"delayMs":1e9,"jitterMs":0}}'));
  const shaped = fc.record({
    do: fc.constantFrom("press", "tap", "select", "voice", "range", "listen", "network"),
    user: fc.oneof(fc.constant("ana"), fc.jsonValue()),
    conditions: fc.jsonValue(),
  });
  const texts = fc.oneof(
    fc.string(),
    fc.json(),
    shaped.map((value) => JSON.stringify(value)),
  );
  fc.assert(
    fc.property(texts, (text) => [undefined, "ana"].includes(read(text)?.user)),
    { seed: 1, numRuns: 500 },
  );
});
