import { createHash } from "node:crypto";
import test from "ava";
import { NODE_ENGINE } from "../../host-sim/simulator/world/engine.js";
import { SeededRandom } from "../../host-sim/simulator/world/seeded-random.js";
import { NetworkCalls } from "../../src/call/on-network/network-calls.js";
import { isVoicePacket, rtpSsrc } from "../../src/wire/rtp.js";
import { decodeSip } from "../../src/wire/sip.js";
import { conversation, KINDS } from "../support/keyed.js";
import { run } from "../support/run.js";
import { voicePacket } from "../support/voice-packet.js";

const WRONG_KEY = "e7".repeat(16);

/** All that the users heard and saw. */
function experienceOf({ timeline, loudspeaker }) {
  const heard = (name) => createHash("sha256").update(loudspeaker(name)).digest("hex");
  return { timeline, heard: ["ana", "ben", "cy"].map(heard) };
}

/**
 * Runs a scenario in which each packet but SIP also arrives as `change` makes it, `afterMs` after
 * it was sent. A handset sees it come from the real sender's address.
 */
function runWithCopies(scenario, afterMs, change) {
  const handlers = new Map();
  const engine = {
    name: "node",
    powerOn(board, settings) {
      const open = board.link.open.bind(board.link);
      board.link.open = (port, handler) => {
        handlers.set(`${settings.name} ${port}`, handler);
        return open(port, handler);
      };
      return NODE_ENGINE.powerOn(board, settings);
    },
  };
  const prepare = ({ medium, scheduler, radios }) => {
    const stranger = medium.attach("stranger", "wired").open(9, () => {});
    const deliver = ({ to, source, destination, bytes }) => {
      if (to === "server") stranger.send(change(bytes.slice()), destination);
      for (const name of to === undefined ? radios.keys() : [to]) {
        const handler = handlers.get(`${name} ${destination.port}`);
        handler?.(change(bytes.slice()), source.address, source.port);
      }
    };
    medium.observe({
      sent(packet) {
        if (packet.from === "stranger" || decodeSip(packet.bytes)) return;
        scheduler.at(packet.atMs + afterMs, () => deliver(packet));
      },
    });
  };
  return run(scenario, { engine, prepare });
}

function flipsOneBit() {
  const random = new SeededRandom(1);
  return (bytes) => {
    bytes[random.below(bytes.length)] ^= 1 << random.below(8);
    return bytes;
  };
}

const withSettings = (name, change) => ({
  name: "node",
  powerOn: (board, settings) =>
    NODE_ENGINE.powerOn(board, settings.name === name ? change(settings) : settings),
});

for (const kind of KINDS) {
  // A run without keys shows that the copies do arrive, and would do harm.
  for (const [what, afterMs, makeChange] of [
    ["damaged copies that arrive first", 1, flipsOneBit],
    // Later than off-network floor control's own sequence numbers would catch it.
    ["a recording played back", 12000, () => (bytes) => bytes],
  ]) {
    test(`${kind}: nobody hears or obeys ${what}`, (t) => {
      const [keyed, clear] = [true, false].map((keyed) => {
        const scenario = conversation(kind, { keyed, duration: `${4000 + afterMs}ms` });
        return [run(scenario), runWithCopies(scenario, afterMs, makeChange())].map(experienceOf);
      });
      t.deepEqual(keyed[1], keyed[0]);
      t.notDeepEqual(clear[1], clear[0]);
    });
  }
}

for (const kind of ["on-network", "off-network"]) {
  test(`${kind}: a handset with the wrong key hears nobody, and nobody hears or obeys it`, (t) => {
    const engine = withSettings("cy", (settings) => ({
      ...settings,
      key: WRONG_KEY,
      groups: settings.groups.map((group) => ({ ...group, key: WRONG_KEY })),
    }));
    const steps = [
      { at: "2s", press: "ana" },
      { at: "2.8s", expect: { hears: { ben: ["ana"], cy: [] } } },
      { at: "3s", press: "cy" },
      { at: "4s", expect: { hears: { ben: ["ana"] }, shows: { ana: "talking" } } },
      { at: "4s", release: "ana" },
      { at: "5s", expect: { hears: { ana: [], ben: [] }, shows: { ana: "idle", ben: "idle" } } },
    ];
    if (kind === "on-network") steps.unshift({ at: "1s", expect: { shows: { cy: "no-service" } } });
    t.deepEqual(run(conversation(kind, { steps }), { engine }).failures, []);
  });
}

test("a handset with the wrong key says what may be wrong", (t) => {
  const engine = withSettings("cy", (settings) => ({ ...settings, key: WRONG_KEY }));
  let screen = {};
  const { powerOn } = engine;
  engine.powerOn = (board, settings) => {
    if (settings.name === "cy") board.display.show = (shown) => (screen = shown);
    return powerOn(board, settings);
  };
  run(conversation("on-network", { steps: [], duration: "4s" }), { engine });
  t.like(screen, { shows: "no-service", lines: ["No audio: old key?"] });
});

test("a member who takes another's name gets no service, and the other keeps it", (t) => {
  const engine = withSettings("ana", (settings) => ({
    ...settings,
    self: { ...settings.self, uri: "sip:ben@fleet.example" },
  }));
  const steps = [
    { at: "2s", press: "ben" },
    { at: "3s", expect: { talking: ["ben"], hears: { ana: [] }, shows: { ana: "no-service" } } },
  ];
  t.deepEqual(run(conversation("on-network", { steps }), { engine }).failures, []);
});

for (const home of ["mcptt", "iwf"]) {
  test(`home ${home}: a member cannot speak or release as the talker, nor claim a rank`, (t) => {
    const steps = [
      { at: "2s", press: "ben" },
      { at: "4s", release: "ben" },
    ];
    const scenario = conversation("on-network", { steps });
    scenario.fleet.groups.ops.home = home;
    /** Ana's handset is bare call control, which sends what `act` says while ben talks. */
    const runWith = (act) => {
      let calls: NetworkCalls;
      let ssrc: number;
      const events = {
        ...{ changed() {}, floor() {}, failed() {}, isBusy: () => false },
        voice(packet) {
          ssrc = rtpSsrc(packet);
        },
      };
      const powerOn = (board, settings) => {
        if (settings.name !== "ana") return NODE_ENGINE.powerOn(board, settings);
        const { clock, link, random, crypto } = board;
        calls = new NetworkCalls(
          { clock, link, random, crypto, fullDuplex: false },
          settings,
          events,
        );
        calls.select(settings.groups[0]);
        return calls;
      };
      const prepare = ({ scheduler }) => scheduler.at(3000, () => act(calls.call, ssrc));
      return run(scenario, {
        engine: { name: "node", powerOn },
        prepare,
      });
    };
    const posing = runWith((call, ssrc) => {
      const userId = "sip:ben@fleet.example";
      for (const as of [ssrc, call.ssrc]) {
        for (let step = 0; step < 65536; step += 512) call.sendVoice(voicePacket(as, step));
        call.sendFloor({ type: "release", ssrc: as, userId });
        call.sendFloor({
          type: "request",
          ssrc: as,
          userId: "sip:cy@fleet.example",
          priority: 255,
        });
        call.sendFloor({ type: "release", ssrc: as, userId });
      }
    });
    const honest = runWith(() => {});
    const relayed = ({ packets }) =>
      packets.filter(({ to, bytes }) => to === "cy" && isVoicePacket(bytes));
    t.true(relayed(honest).length > 80);
    t.is(relayed(posing).length, relayed(honest).length);
    t.deepEqual(experienceOf(posing), experienceOf(honest));
  });
}
