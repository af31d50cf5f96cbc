import test from "ava";
import { ANA_ALONE, changed, firmwareOf, updateRig } from "../support/update-rig.js";

const versions = (rig) => Object.values(rig.slots).map(({ version }) => version);
const ofAna = (rig) => rig.events.filter((line) => line.startsWith("ana"));

function started(options) {
  const rig = updateRig({ boards: true, ...options });
  rig.wait(15);
  return rig;
}

for (const loss of [0, 0.2]) {
  test(`every handset installs what is offered, and keeps it, at ${100 * loss} % loss`, (t) => {
    const rig = started({ network: { loss } });
    rig.offer(firmwareOf("2.0"));
    rig.wait(loss ? 120 : 30);
    t.deepEqual(ofAna(rig), [
      "ana runs firmware 1.0",
      "ana is offered firmware 2.0",
      "ana runs firmware 2.0",
    ]);
    for (const radio of rig.world.radios.values()) radio.restart();
    rig.wait(20);
    t.deepEqual(versions(rig), ["2.0", "2.0", "2.0"]);
    t.deepEqual([rig.starts.ana.length, rig.slots.ana.writes], [3, 20]);
  });
}

test("the server knows each handset's board, version and battery", (t) => {
  const rig = started();
  rig.battery = 55;
  rig.wait(60);
  const [[user, heard]] = rig.world.infrastructure.mcptt.updates.heard;
  t.is(user.name, "ana");
  t.like(heard, {
    hasSettings: true,
    report: { board: "esp32s3", version: "1.0", batteryPercent: 55 },
  });
});

test("firmware that does not register is rolled back after 60 s, and gets three tries", (t) => {
  const rig = started({ fleet: ANA_ALONE });
  rig.offer(firmwareOf("bad"));
  rig.wait(90);
  t.is(rig.starts.ana[2] - rig.starts.ana[1], 60_000);
  t.is(ofAna(rig).at(-1), "ana had no service, and went back from firmware bad");
  rig.wait(2100);
  t.deepEqual([rig.starts.ana.length, rig.slots.ana.version, rig.shows()[0]], [7, "1.0", "idle"]);
  rig.offer(firmwareOf("2.0"));
  rig.wait(30);
  t.deepEqual(versions(rig), ["2.0"]);
});

test("what has failed is forgotten once it is no longer offered", (t) => {
  const rig = started({ fleet: ANA_ALONE });
  rig.offer(firmwareOf("bad"));
  rig.wait(90);
  const failed = () =>
    [...rig.world.infrastructure.mcptt.updates.heard.values()][0].report.failedFirmware;
  t.is(failed(), firmwareOf("bad").id);
  rig.offer(undefined);
  rig.wait(70);
  t.is(failed(), undefined);
});

test("an image that the chip refuses is never started", (t) => {
  const rig = started();
  const firmware = firmwareOf("2.0");
  firmware.bytes[5000] ^= 1;
  rig.offer(firmware);
  rig.wait(120);
  t.deepEqual([rig.starts.ana.length, rig.slots.ana.writes], [1, 20]);
});

test("a call stops the fetch at once, which goes on from where it was", (t) => {
  const rig = started();
  rig.offer(firmwareOf("2.0", 90_000));
  while (rig.slots.ana.writes < 10) rig.wait(0.01);
  rig.world.radio("cy").press();
  while (rig.shows()[0] !== "listening") rig.wait(0.001);
  const { writes } = rig.slots.ana;
  rig.wait(20);
  t.deepEqual([rig.slots.ana.writes, rig.shows()[0]], [writes, "listening"]);
  rig.world.radio("cy").release();
  rig.wait(9);
  t.deepEqual([rig.slots.ana.writes, rig.slots.ana.version], [88, "1.0"]);
  rig.wait(5);
  t.is(rig.slots.ana.version, "2.0");
});

test("nothing is fetched or installed under 30 % of battery", (t) => {
  const rig = started();
  rig.battery = 29;
  rig.offer(firmwareOf("2.0"));
  rig.wait(30);
  t.is(rig.slots.ana.writes, 0);
  rig.battery = 30;
  while (rig.slots.ana.writes < 20) rig.wait(0.001);
  rig.battery = 29;
  rig.wait(30);
  t.is(rig.slots.ana.version, "1.0");
  rig.battery = 30;
  rig.wait(2);
  t.is(rig.slots.ana.version, "2.0");
});

test("an image that is taken off offer, or is too large, is not installed", (t) => {
  const rig = started();
  rig.do("ana", { do: "callType", callType: "emergency" });
  rig.offer(firmwareOf("2.0"));
  rig.wait(30);
  t.is(rig.slots.ana.writes, 20);
  rig.offer(firmwareOf("3.0", 100_001));
  rig.do("ana", { do: "callType", callType: "normal" });
  rig.wait(30);
  t.deepEqual([rig.slots.ana.version, rig.slots.ana.writes], ["1.0", 20]);
  t.regex(ofAna(rig).at(-1), /not offered firmware 3.0: it does not fit/);
});

test("a power cut while fetching, or while on trial, leaves the old firmware", (t) => {
  const rig = started({ fleet: ANA_ALONE });
  const ana = rig.world.radio("ana");
  rig.offer(firmwareOf("2.0"));
  while (rig.slots.ana.writes < 10) rig.wait(0.01);
  ana.restart();
  while (rig.slots.ana.version === "1.0") rig.wait(0.01);
  ana.restart();
  rig.wait(5);
  t.deepEqual([rig.slots.ana.version, ana.shows], ["1.0", "idle"]);
  rig.wait(620);
  t.is(rig.slots.ana.version, "2.0");
});

test("only two handsets fetch at a time, and new keys come before firmware", (t) => {
  const rig = started();
  rig.offer(firmwareOf("2.0", 90_000));
  while (rig.slots.ana.writes < 40) rig.wait(0.01);
  t.is(rig.slots.cy.writes, 0);
  rig.save(changed((fleet) => (fleet.users.ana.priority = 200)));
  rig.wait(4);
  t.deepEqual([rig.settings.cy.groups[1].members[0].priority, rig.slots.cy.version], [200, "1.0"]);
  rig.wait(60);
  t.deepEqual(versions(rig), ["2.0", "2.0", "2.0"]);
});

test("a dozing handset fetches firmware in its doze, and goes on reporting", (t) => {
  const rig = started({ fleet: { ...ANA_ALONE, power: "saving" }, network: { beaconMs: 307 } });
  rig.offer(firmwareOf("2.0"));
  rig.wait(1);
  t.is(rig.world.radio("ana").board.powerState, "dozing");
  rig.wait(30);
  t.is(ofAna(rig).at(-1), "ana runs firmware 2.0");
  rig.battery = 55;
  rig.wait(80);
  const [[, heard]] = rig.world.infrastructure.mcptt.updates.heard;
  t.is(heard.report.batteryPercent, 55);
});
