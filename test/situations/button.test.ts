import test from "ava";
import { VirtualButton } from "../../host-sim/simulator/board/virtual-button.js";
import { Scheduler } from "../../host-sim/simulator/world/scheduler.js";
import { Contact } from "../../src/ui/contact.js";
import { runGroup } from "../support/group.js";
import { between, extentMs, isSilent } from "../support/signals.js";

const USERS = { ana: {}, ben: {}, cy: { priority: 50 } };
const press = (ms, name = "ana") => [ms, { press: name }];
const release = (ms, name = "ana") => [ms, { release: name }];
const sentBy = (r, name, type) => r.floor.filter((m) => m.from === name && m.type === type);

test("a bouncing press makes one request, on its leading edge", (t) => {
  const bounce = (ms, first, second) =>
    [0, 2, 4, 7, 9].map((at, i) => (i % 2 ? second : first)(ms + at));
  const r = runGroup(USERS, {}, [...bounce(1000, press, release), ...bounce(2000, release, press)]);
  t.like(sentBy(r, "ana", "request"), [{ atMs: 1000 }]);
  t.is(sentBy(r, "ana", "request").length, 1);
  t.deepEqual(r.showsOf("ana").slice(-3), ["requesting", "talking", "idle"]);
});

test("a release inside the debounce time is not lost", (t) => {
  const r = runGroup(USERS, {}, [press(1000), release(1005)]);
  t.is(sentBy(r, "ana", "request").length, 1);
  t.deepEqual([r.showsAt("ana", 1100), r.showsAt("ben", 1100)], ["idle", "idle"]);
  t.deepEqual(r.voiceFrom("ana"), []);
});

test("a button held at power-on sends nothing until a real press", (t) => {
  const r = runGroup(USERS, {}, [
    [990, { cut: "ana" }],
    press(1000),
    [1010, { restart: "ana" }],
    [1010, { restore: "ana" }],
    release(4000),
    press(4500),
  ]);
  t.is(r.showsAt("ana", 3900), "idle");
  t.true(r.voiceFrom("ana")[0].atMs > 4500);
});

test("polarity is the board's to say", (t) => {
  for (const pressedLevel of [0, 1]) {
    const [button, clock, seen] = [new VirtualButton(pressedLevel), new Scheduler(), []];
    new Contact(button, clock, (down) => seen.push([down, button.read()]));
    clock.advance(100);
    button.press();
    t.deepEqual(seen, [[true, pressedLevel]]);
  }
});

test("a press during a tone goes out, and receive works afterwards", (t) => {
  const r = runGroup(USERS, { queue: 0 }, [
    press(1000, "ben"),
    press(1500),
    release(1540, ["ana", "ben"]),
    press(1600),
    release(2500),
    press(3000, "ben"),
  ]);
  t.false(isSilent(between(r.loudspeaker("ana"), 1570, 1600)));
  t.deepEqual([r.heard("cy", 2400), r.heard("ana", 3900)], [["ana"], ["ben"]]);
});

test("a press in the menu closes it and goes out, and receive works afterwards", (t) => {
  const steps = [[500, { tap: { ana: "menu" } }], press(1000), release(2000), press(2500, "ben")];
  const r = runGroup(USERS, {}, steps);
  t.truthy(r.screenAt("ana", 999).menu);
  t.is(r.screenAt("ana", 1000).menu, undefined);
  t.deepEqual([r.heard("cy", 1900), r.heard("ana", 3400)], [["ana"], ["ben"]]);
});

test("a stuck button is warned, cut off at the limit, and leaves the group free", (t) => {
  const r = runGroup(USERS, { talkLimit: "5s" }, [press(1000), press(8000, "ben")]);
  t.like(r.screenAt("ana", 3000), { headline: "TALK", secondsLeft: 4 });
  t.like(r.screenAt("ana", 3600), { headline: "FINISH", secondsLeft: 3 });
  t.is(r.lights.findLast(({ user, atMs }) => user === "ana" && atMs < 3600).blinkMs, 120);
  t.true(r.voiceFrom("ana").at(-1).atMs <= 6020);
  t.deepEqual([r.showsAt("ana", 8900), r.heard("ana", 8900)], ["timed-out", ["ben"]]);
});

test("a grant that comes after the release is given back, with the microphone shut", (t) => {
  const r = runGroup(USERS, {}, [
    [900, { network: { delay: "100ms" } }],
    press(1000),
    release(1050),
  ]);
  t.not(sentBy(r, "server", "granted").length, 0);
  t.false(r.showsOf("ana").includes("talking"));
  t.true(isSilent(r.microphone("ana")));
  t.is(r.showsAt("ben", 2000), "idle");
});

test("a quick second press is granted again", (t) => {
  const r = runGroup(USERS, {}, [press(1000), release(2000), press(2001)]);
  t.deepEqual([r.showsAt("ana", 2100), r.heard("ben", 2900)], ["talking", ["ana"]]);
});

test("the permit tone lasts 120 ms at most", (t) => {
  const [fromMs, toMs] = extentMs(runGroup(USERS, {}, [press(1000)]).loudspeaker("ana"));
  t.true(fromMs >= 1020 && toMs > fromMs && toMs - fromMs <= 120);
});

test("every answer is heard and seen", (t) => {
  const users = { ...USERS, dee: {}, eli: { receiveOnly: true }, fay: {} };
  const r = runGroup(
    users,
    { queue: 1 },
    [
      press(1000, ["ana", "ben", "dee", "eli"]),
      [1000, { cut: "fay" }],
      press(1000, "fay"),
      press(2000, "cy"),
    ],
    { duration: "4s" },
  );
  const answers = {
    ben: [1100, "QUEUED 1", "ana"],
    dee: [1100, "DENIED", "Queue full"],
    eli: [1100, "DENIED", "Receive only"],
    ana: [2100, "OVERRIDDEN", "cy"],
    fay: [2900, "NO SERVICE", "No answer"],
  };
  for (const [name, [atMs, headline, line]] of Object.entries(answers)) {
    t.like(r.screenAt(name, atMs), { headline, lines: [line] }, name);
    t.false(
      isSilent(between(r.loudspeaker(name), atMs - (name === "fay" ? 200 : 60), atMs - 20)),
      name,
    );
  }
});

test("a talker who vanishes frees the floor, and stops showing that it transmits first", (t) => {
  const r = runGroup(USERS, {}, [press(1000), press(1500, "ben"), [2000, { cut: "ana" }]], {
    duration: "7s",
  });
  const grantedAtMs = r.timeline.find((at) => at.user === "ben" && at.shows === "talking").atMs;
  t.true(grantedAtMs < 6100);
  t.is(r.showsAt("ana", grantedAtMs), "no-service");
  t.true(r.voiceFrom("ana").at(-1).atMs < grantedAtMs);
});

test("a press waits for a call that is being set up, but never strays into another", (t) => {
  const call = (callee) => [[1000, { call: ["ana", callee] }], press(1000)];
  const answered = runGroup(USERS, {}, call("ben"));
  t.deepEqual([answered.heard("ben", 1900), answered.heard("cy", 1900)], [["ana"], []]);
  const busy = runGroup(USERS, {}, [press(500, "ben"), ...call("ben"), release(1200, "ben")]);
  t.is(busy.voiceFrom("ana").length, 0);
});

test("a user who is dialling still hears the group, which gets no more of a press", (t) => {
  const dial = [
    [1500, { cut: "ben" }],
    [1500, { call: ["ana", "ben"] }],
  ];
  t.deepEqual(runGroup(USERS, {}, [...dial, press(1600, "cy")]).heard("ana", 2500), ["cy"]);
  t.deepEqual(runGroup(USERS, {}, [press(1000), ...dial]).heard("cy", 2000), []);
});

test("a receive-only user in a full-duplex call only listens", (t) => {
  const users = { ana: { audio: "full-duplex" }, ben: { audio: "full-duplex", receiveOnly: true } };
  const fleet = { privateCalls: { duplex: "full" } };
  const r = runGroup(users, {}, [[500, { call: ["ana", "ben"] }]], { fleet });
  t.deepEqual([r.showsAt("ben", 1400), r.voiceFrom("ben").length], ["listening", 0]);
});

test("a queued user is granted over a link slower than the grant's repeats", (t) => {
  for (const releaseMs of [5400, 5500, 5600, 5700, 5800]) {
    const slow = [1900, { network: { delay: "600ms" } }];
    const steps = [slow, press(2000), press(2300, "ben"), release(releaseMs)];
    t.deepEqual(runGroup(USERS, {}, steps, { duration: "10s" }).heard("cy", 10000), ["ben"]);
  }
});

test("the last word is relayed though the release overtakes it and another is granted", (t) => {
  const delay = (ms) => ({ network: { delay: `${ms}ms` } });
  const steps = [
    press(1000),
    press(1200, "ben"),
    [1950, delay(80)],
    release(2000),
    [2010, delay(10)],
  ];
  const r = runGroup(USERS, {}, steps);
  const relayed = r.voiceFrom("server").filter(({ to }) => to === "cy");
  const spoken = [...r.voiceFrom("ana"), ...r.voiceFrom("ben")].filter(({ atMs }) => atMs < 2500);
  const missing = spoken.filter(
    ({ bytes }) => !relayed.some((p) => Buffer.compare(p.bytes, bytes) === 0),
  );
  t.true(r.floor.find((m) => m.to === "ben" && m.type === "granted").atMs < 2070);
  t.is(missing.length, 0);
});
