// Servers that claim a name on one network, in virtual time.
import test from "ava";
import { decode, encode } from "dns-packet";
import { NameClaim } from "../../../../host-sim/server/announce/name-claim.js";
import { Scheduler } from "../../../../host-sim/simulator/world/scheduler.js";
import { SeededRandom } from "../../../../host-sim/simulator/world/seeded-random.js";
import { decodeMdns } from "../../../../host-sim/sockets/mdns.js";

const query = (name, type, rest = {}) => encode({ questions: [{ name, type }], ...rest });

function network() {
  const time = new Scheduler();
  const servers = new Set();
  const lan = { time, sent: [] };
  const deliver = (bytes, from) => {
    const packet = decodeMdns(bytes);
    if (packet) for (const { claim, own } of servers) claim.receive(packet, from, own);
  };
  lan.serve = (own) => {
    const send = (bytes, _own, to) => {
      lan.sent.push({ ...decode(bytes), bytes, to, atMs: time.nowMs() });
      if (!to) time.at(time.nowMs() + 1, () => deliver(bytes, { address: own, port: 5353 }));
    };
    const neighbourhood = { addresses: [own], isOfThisMachine: (it) => it === own, send };
    const server = { own, log: [], stop: () => servers.delete(server) && server.claim.close() };
    const place = { address: "ptt.local", port: 5070 };
    server.claim = new NameClaim(time, place, neighbourhood, ({ text }) => server.log.push(text));
    servers.add(server);
    return server;
  };
  /** Gives what is sent at once in answer. */
  lan.ask = (bytes, port = 5353) => {
    lan.sent = [];
    deliver(bytes, { address: "10.0.0.99", port });
    return lan.sent;
  };
  lan.holders = () => lan.ask(query("ptt.local", "A"), 40000).map((it) => it.answers[0].data);
  return lan;
}

function served() {
  const lan = network();
  const server = lan.serve("10.0.0.1");
  lan.time.advance(10_000);
  return { lan, server };
}

test("it probes three times, announces twice, falls silent, and says goodbye", (t) => {
  const { lan, server } = served();
  t.deepEqual(
    lan.sent.map(({ atMs, type }) => `${atMs} ${type}`),
    ["0 query", "250 query", "500 query", "750 response", "1750 response"],
  );
  t.deepEqual(server.log, ["Answering to ptt.local, at 10.0.0.1."]);
  server.stop();
  t.like(lan.sent.at(-1).answers[0], { type: "A", data: "10.0.0.1", ttl: 0 });
});

test("a handset's query gets what lwIP insists on: its ID, its question, and class IN", (t) => {
  const name = "03 505454 05 6c6f63616c 00";
  const asked = Buffer.from(
    `beef 0100 0001 0000 0000 0000 ${name} 0001 0001`.replaceAll(" ", ""),
    "hex",
  );
  const [{ bytes, to }] = served().lan.ask(asked, 40000);
  const answer = "03 707474 05 6c6f63616c 00 0001 0001 0000000a 0004 0a000001";
  t.is(
    bytes.toString("hex"),
    `beef 8400 0001 0001 0000 0000 ${name} 0001 0001 ${answer}`.replaceAll(" ", ""),
  );
  t.deepEqual(to, { address: "10.0.0.99", port: 40000 });
});

test("others are answered by multicast, once a second, unless they know the answer", (t) => {
  const { lan } = served();
  const [{ answers, to }] = lan.ask(query("ptt.local", "A"));
  t.like({ to, ...answers[0] }, { to: undefined, data: "10.0.0.1", ttl: 120, flush: true });
  t.deepEqual(lan.ask(query("ptt.local", "A")), []);
  lan.time.advance(1000);
  t.deepEqual(lan.ask(query("ptt.local", "A", { answers })), []);
  t.is(lan.ask(query("ptt.local", "A")).length, 1);
  t.is(lan.ask(query("ptt.local", "AAAA"))[0].answers[0].type, "NSEC");
  t.deepEqual(lan.ask(query("printer.local", "A")), []);
});

test("a second server warns and keeps quiet, until the first has gone", (t) => {
  const { lan, server } = served();
  const second = lan.serve("10.0.0.2");
  lan.time.advance(60_000);
  t.deepEqual(lan.holders(), ["10.0.0.1"]);
  t.is(second.log.length, 1);
  t.regex(second.log[0], /^ptt.local belongs to 10.0.0.1/);
  server.stop();
  lan.time.advance(6000);
  t.deepEqual(lan.holders(), ["10.0.0.2"]);
});

test("of two that start together, the higher address gets the name", (t) => {
  const lan = network();
  for (const own of ["10.0.0.9", "10.0.0.10"]) lan.serve(own);
  lan.time.advance(20_000);
  t.deepEqual(lan.holders(), ["10.0.0.10"]);
});

test("spoilt packets do no harm", (t) => {
  const { lan } = served();
  const random = new SeededRandom(1);
  const seeds = [...lan.sent.map(({ bytes }) => bytes), query("ptt.local", "ANY")];
  for (let count = 0; count < 5000; count++) {
    const bytes = Buffer.from(seeds[count % seeds.length]);
    for (let left = random.uint32() % 4; left > 0; left--) {
      bytes[random.uint32() % bytes.length] = random.uint32();
    }
    lan.ask(count % 5 ? bytes : bytes.subarray(0, random.uint32() % 40), 5353 + (count % 7) * 100);
    lan.time.advance(20);
  }
  lan.time.advance(10_000);
  t.deepEqual(lan.holders(), ["10.0.0.1"]);
});
