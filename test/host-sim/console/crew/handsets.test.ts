// Pages as handsets and as dispatchers, against a desktop handset, judged by the audio.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import test from "ava";
import { crew, SECRETS } from "../../../support/call-rig.js";
import { testWith } from "../../../support/outside.js";
import { level, until } from "../../../support/real-sockets.js";
import { scratch } from "../../../support/scratch.js";
import { startConsole } from "./rig.js";

test.serial(
  "a page follows the fleet, and lets go of the floor when its sound stops",
  async (t) => {
    const fleet = crew(SECRETS);
    fleet.groups.far = { members: ["ana", "ben"], mode: "off-network", key: "cd".repeat(16) };
    fleet.users.ana.mayDeclare = [];
    const server = await startConsole(t, fleet);
    const [ana, ben] = [await server.open("/handset", "ana"), server.handset("ben")];
    await until(() => ana.shows === "idle" && ben.shows === "idle");
    t.like(ana.setup, { groups: ["ops", "fire"], contacts: ["ben", "cy", "dee"] });

    ana.send({ do: "callType", callType: "emergency" });
    ana.talk(900);
    await until(() => level(ben, 900) > 6000);
    ana.fallSilent();
    await until(() => server.log.includes("ops: ana released the floor"));
    t.notRegex(server.log, /EMERGENCY/);
    t.notRegex(ana.texts.join(), /pässword|a0a0|cdcd/);

    delete fleet.groups.fire;
    server.save(fleet);
    await until(() => ana.setup.groups.length === 1 && ana.shows === "idle");
    fleet.users.ana.password = "a new password";
    server.save(fleet);
    t.is(await until(() => ana.closedWith), 4001);
  },
);

test.serial("a dispatcher sees, hears, cuts off, acknowledges and finds", async (t) => {
  const fleet = crew(SECRETS);
  fleet.users.dee.dispatcher = true;
  fleet.groups.ops.record = true;
  const server = await startConsole(t, fleet, ["--record", join(scratch(t), "kept")]);
  const [ana, ben] = [server.handset("ana", { toneHz: 400 }), server.handset("ben")];
  await until(() => ana.shows === "idle" && ben.shows === "idle");
  ana.perform({ do: "callType", callType: "emergency" });
  ana.press();
  await until(() => ben.shows === "listening");
  ben.press();

  const desk = await server.open("/dispatch", "dee");
  await until(() => desk.state?.groups[0].queue.length > 0);
  t.deepEqual(desk.state.groups[0], {
    name: "ops",
    isRecorded: true,
    talkers: ["ana"],
    queue: ["ben"],
  });
  t.like(desk.state, {
    alerts: [{ user: "ana", call: "ops", callType: "emergency" }],
    users: [{ name: "ana", isOn: true, group: "ops" }, { isOn: true }, { isOn: false }],
  });
  t.is(desk.heardSamples, 0);
  desk.send({ do: "listen", group: "ops", on: true });
  await until(() => desk.level(400) > 6000);

  desk.send({ do: "cutOff", group: "ops", user: "ana" });
  await until(() => ben.shows === "talking" && desk.level(500) > 6000);
  t.not(ana.shows, "talking");
  t.is(desk.state.alerts.length, 1);
  desk.send({ do: "acknowledge", id: desk.state.alerts[0].id });
  await until(() => desk.state.alerts.length === 0);
  t.regex(server.log, /dispatcher dee cuts off ana\n.*ana is cut off by a dispatcher/);

  const cookie = await server.cookieOf("dee");
  const find = async (query) =>
    JSON.parse((await server.ask(`/recordings?${query}`, { cookie })).text);
  const [{ file, talker }] = await until(
    async () => (await find("find=OP+emergency"))[0] && find("find=OP+emergency"),
  );
  t.is(talker, "ana");
  t.deepEqual([await find("find=cy"), await find("before=2020-01-01")], [[], []]);
  t.regex((await server.ask(`/recordings/${encodeURIComponent(file)}`, { cookie })).text, /^RIFF/);
  t.is((await server.ask("/recordings/index.jsonl", { cookie })).status, 404);

  // With another URI it is a new group, whose members are put out before it has a conference.
  fleet.groups.ops.uri = "sip:operations@fleet.example";
  server.save(fleet);
  await until(() => server.log.includes("is in force") || server.child.exitCode !== null);
  t.is(server.child.exitCode, null, server.log);

  fleet.users.dee.dispatcher = false;
  server.save(fleet);
  t.is(await until(() => desk.closedWith), 4001);
});

testWith(
  ["pgrep"],
  "calls go on while the console is stopped, and one that dies comes back",
  async (t) => {
    const fleet = crew(SECRETS);
    fleet.users.dee.dispatcher = true;
    const server = await startConsole(t, fleet);
    const desk = await server.open("/dispatch", "dee");
    desk.send({ do: "listen", group: "ops", on: true });
    await until(() => desk.state?.listeningTo.length > 0);
    const pid = Number(execFileSync("pgrep", ["-P", `${server.child.pid}`, "-f", "crew/process"]));
    process.kill(pid, "SIGSTOP");
    try {
      const [ana, ben] = [server.handset("ana"), server.handset("ben")];
      await until(() => ana.shows === "idle" && ben.shows === "idle");
      ana.press();
      await until(() => level(ben, 500) > 7000);
    } finally {
      process.kill(pid, "SIGKILL");
    }
    await until(() => server.log.includes("The console has stopped, and is started again."));
    const cookie = await until(() => server.cookieOf("dee").catch(() => undefined), 60_000);
    t.regex((await server.ask("/me", { cookie })).text, /"dispatcher":true/);
    t.is(await server.stop(), 0);
  },
);
