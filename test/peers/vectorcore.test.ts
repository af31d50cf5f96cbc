// Whole handsets on vectorcore, another make's MCPTT server, judged by what their loudspeakers play.
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { realHandset, until } from "../support/real-sockets.js";
import { amplitudeAt } from "../support/signals.js";
import { startVectorcore, testWithVectorcore } from "./vectorcore.js";

const TONES_HZ = { ana: 400, ben: 700, cy: 1100 };
const NAMES = Object.keys(TONES_HZ);

/** Three handsets in service in `ops`. It relays nothing between equal addresses. */
async function crewOn(t, { group = {}, users = {}, others = [], more = {}, ofGroups } = {}) {
  const members = [...NAMES, ...others];
  const fleet = fleetFrom({
    users: Object.fromEntries(members.map((name) => [name, users[name] ?? {}])),
    groups: { ops: { members, ...group } },
    ...more,
  });
  const server = await startVectorcore(t, fleet, { ofGroups });
  const join = (name) => {
    const options = { toneHz: TONES_HZ[name], address: `127.0.0.${members.indexOf(name) + 2}` };
    const handset = realHandset(fleet, name, server.port, options);
    t.teardown(() => handset.close());
    return handset;
  };
  const [ana, ben, cy] = NAMES.map(join);
  await show("idle", ana, ben, cy);
  return { fleet, server, join, ana, ben, cy };
}

const show = (what, ...handsets) => until(() => handsets.every(({ shows }) => shows === what));

/** Waits for 400 ms of that talker with hardly a gap. The tone is said at an amplitude of 8,000. */
function hear(name, ...handsets) {
  for (const { heard } of handsets) heard.fill(0);
  return until(() => handsets.every(({ heard }) => amplitudeAt(heard, TONES_HZ[name]) > 6500));
}

async function talk(name, talker, ...listeners) {
  talker.press();
  await hear(name, ...listeners);
  talker.release();
  await show("idle", talker, ...listeners);
}

testWithVectorcore("in a chat group, each talker is heard straight after the last", async (t) => {
  const { ana, ben, cy } = await crewOn(t);
  await talk("ana", ana, ben, cy);
  await talk("ben", ben, ana, cy);
  await talk("ana", ana, ben, cy);
  t.deepEqual([ana.shows, ben.shows, cy.shows], ["idle", "idle", "idle"]);
});

testWithVectorcore("it has no override, and serves its queue in turn", async (t) => {
  const { ana, ben, cy } = await crewOn(t, { users: { cy: { priority: 90 } } });
  ana.press();
  await hear("ana", ben, cy);
  ben.press();
  await show("queued", ben);
  cy.press();
  await show("queued", cy);
  t.is(ana.shows, "talking");
  ana.release();
  await hear("ben", ana, cy);
  ben.release();
  await hear("cy", ana, ben);
});

testWithVectorcore("when its queue of ten is full, a press is denied", async (t) => {
  const waiting = Array.from({ length: 10 }, (_, at) => `u${at}`);
  const { join, ana, ben } = await crewOn(t, { others: waiting });
  const others = waiting.map(join);
  await show("idle", ...others);
  ana.press();
  await hear("ana", ben);
  for (const handset of others) handset.press();
  await show("queued", ...others);
  ben.press();
  await show("denied", ben);
  t.is(ben.board.screen.lines[0], "Queue full");
});

testWithVectorcore(
  "a press starts a prearranged call, and an invited member replies",
  async (t) => {
    const { ana, ben, cy } = await crewOn(t, { group: { call: "prearranged" } });
    ana.press();
    await hear("ana", ben, cy);
    ana.release();
    await show("idle", ana, ben, cy);
    await talk("ben", ben, ana, cy);
    t.is(cy.shows, "idle");
  },
);

testWithVectorcore("two who start a prearranged call at once are both heard in it", async (t) => {
  const { ana, ben, cy } = await crewOn(t, { group: { call: "prearranged" } });
  for (const handset of [ana, ben]) handset.press();
  await until(() => [ana, ben].every(({ shows }) => shows !== "requesting"));
  for (const handset of [ana, ben]) handset.release();
  await show("idle", ana, ben, cy);
  await talk("ana", ana, ben, cy);
  await talk("ben", ben, ana, cy);
  t.is(cy.shows, "idle");
});

testWithVectorcore("a private call goes both ways, between URIs of the operator's", async (t) => {
  const users = Object.fromEntries(
    NAMES.map((name, at) => [name, { uri: `sip:471${at}@mc.example` }]),
  );
  const more = { sip: { service: "sip:mcptt@mc.example" } };
  const group = { uri: "sip:g12@mc.example" };
  const { ana, ben, cy } = await crewOn(t, { users, group, more });
  ana.perform({ do: "call", user: "ben" });
  await until(() => ben.board.screen.title === "ana" && ana.board.screen.headline === "READY");
  ana.press();
  await hear("ana", ben);
  t.deepEqual([ben.board.screen.lines, cy.shows], [["ana"], "idle"]);
  ana.release();
  await show("idle", ana, ben);
  await talk("ben", ben, ana);
  ana.perform({ do: "hangUp" });
  await until(() => [ana, ben].every(({ board }) => board.screen.title === "ops"));
  await show("idle", ana, ben);
  await talk("cy", cy, ana, ben);
});

testWithVectorcore("when it ends a call that has had its time, handsets rejoin", async (t) => {
  const { server, ana, ben } = await crewOn(t, { ofGroups: { max_duration_seconds: 4 } });
  const first = (await server.api("calls")).map(({ call_id }) => call_id);
  await until(async () => {
    const up = (await server.api("calls")).filter(({ state }) => state === "established");
    return up.length === 3 && up.every(({ call_id }) => !first.includes(call_id));
  });
  await talk("ana", ana, ben);
  t.regex(server.output, /caller BYE sending/);
});

testWithVectorcore("each refresh puts the end of its session off", async (t) => {
  const { server } = await crewOn(t);
  const endsMs = async () =>
    Math.min(...(await server.api("calls")).map((it) => Date.parse(it.session_expires_at)));
  const firstMs = await endsMs();
  t.true(await until(async () => (await endsMs()) > firstMs + 2000));
});

for (const call of ["chat", "prearranged"]) {
  testWithVectorcore(
    `after a restart that loses all, a ${call} group is heard again`,
    async (t) => {
      const more = { sip: { refresh: "4s" } };
      const { fleet, server, ana, ben } = await crewOn(t, { group: { call }, more });
      await server.stop("SIGKILL");
      const again = await startVectorcore(t, fleet, { port: server.port });
      await until(async () => (await again.api("group-affiliations")).length === 3, 40_000);
      await show("idle", ana, ben);
      await talk("ana", ana, ben);
      t.is(ben.shows, "idle");
    },
  );
}
