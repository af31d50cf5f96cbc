import test from "ava";
import { run } from "../support/run.js";

const secretsOf = (digit) => ({ password: `password-${digit}`, key: `${digit.repeat(31)}f` });
const FLEET = {
  users: { ana: secretsOf("a"), ben: secretsOf("b") },
  groups: {
    ops: { members: ["ana", "ben"], queue: 0 },
    field: { members: ["ana", "ben"], mode: "off-network", key: secretsOf("c").key },
  },
};

function logOf(steps, prepare) {
  const lines = { ana: [], ben: [] };
  const observers = [{ logLine: (user, line) => lines[user].push(line) }];
  run({ fleet: FLEET, steps, duration: "16s" }, { observers, prepare });
  return lines;
}

test("the log tells of joining and of each turn, with no secret and nothing for a frame", (t) => {
  const { ana, ben } = logOf([
    { at: "2s", press: "ana" },
    { at: "12s", release: "ana" },
    { at: "13s", select: { ana: "field" } },
  ]);
  t.deepEqual(
    ana.map((line) => line.replace(/[\d.]{7,}/, "ADDRESS")),
    [
      "boot: the handset of ana",
      "link: up as ADDRESS",
      "registration: not registered with ADDRESS:5060",
      "service: searching in ops",
      "call: none",
      "floor: idle",
      "registration: registered with ADDRESS:5060",
      "service: ready in ops",
      "call: group sip:ops@fleet.example, pcmu, encrypted",
      "floor: requesting",
      "floor: talking",
      "floor: idle",
      "service: ready in field",
      "call: group sip:field@fleet.example, pcmu, encrypted",
    ],
  );
  t.deepEqual(ben.slice(9), ["floor: taken by sip:ana@fleet.example", "floor: idle"]);
});

test("a flood is one line every 5 s, which gives each reason", (t) => {
  const { ana } = logOf([], (world) => {
    const [victim, other] = ["ana", "ben"].map((name) => world.radio(name).board);
    const socket = other.link.open(9999, () => {});
    const flood = (port, count) => () => {
      for (let i = 0; i < count; i++)
        socket.send(new Uint8Array(60), { address: victim.link.address(), port });
    };
    other.clock.alarm(flood(5080, 30)).set(1000);
    other.clock.alarm(() => world.radio("ana").perform({ do: "select", group: "field" })).set(6000);
    other.clock.alarm(flood(5080, 2)).set(7000);
    other.clock.alarm(flood(8809, 7)).set(7000);
    victim.audio.underruns = () => (victim.clock.nowMs() > 12000 ? 3 : 0);
  });
  t.deepEqual(
    ana.filter((line) => /^(dropped|audio)/.test(line)),
    [
      "dropped: from strangers 30",
      "dropped: from strangers 2, not authentic 7",
      "audio: underruns 3",
    ],
  );
});
