import { once } from "node:events";
import { connect } from "node:net";
import test from "ava";
import { serveMetrics } from "../../../host-sim/server/metrics.js";
import { freePorts, until } from "../../support/real-sockets.js";

async function rig(t) {
  const at = { address: "127.0.0.1", port: freePorts(1) };
  const seen = { collections: 0, text: "" };
  const service = {
    fleet: { users: new Map() },
    isFleetCurrent: true,
    listen: () => {},
    get dropped() {
      return ++seen.collections;
    },
  };
  const metrics = await serveMetrics(service, at);
  const socket = connect(at.port, at.address).on("error", () => {});
  t.teardown(() => metrics.close());
  socket.on("data", (text) => (seen.text += text));
  await once(socket, "connect");
  const ask = (path, count) =>
    socket.write(`GET ${path} HTTP/1.1\r\nHost: a\r\n\r\n`.repeat(count));
  return { seen, socket, ask, answers: () => seen.text.split("200 OK").length - 1 };
}

test("many who ask for the metrics at once share one collection", async (t) => {
  const { seen, ask, answers } = await rig(t);
  ask("/metrics", 50);
  await until(() => answers() === 50);
  t.is(seen.collections, 1);
});

test("a connection that floods is closed", async (t) => {
  const { socket, ask, answers } = await rig(t);
  ask("/healthz", 1500);
  await until(() => socket.destroyed);
  t.true(answers() < 1500);
});
