import { testInEmulator } from "../support/sdk.js";
import { CALLS, TONES_HZ } from "./fleet.js";
import { asked, fetches, offering, variantOf } from "./offers.js";

const FLEET = CALLS["Through the server"];
const IMAGE = process.env.KEYUP_IMAGE;
const [ANA, BEN] = TONES_HZ;

testInEmulator("firmware is installed through a call and a power cut, and kept", async (t) => {
  const update = variantOf(IMAGE, "1");
  const { ana, ben, pieces, serverLogs } = await offering(t, FLEET, update);
  await fetches(ana, 30);
  ben.press();
  await ana.hears(BEN);
  const before = asked(ana);
  await ana.hears(BEN, 1000);
  t.is(asked(ana), before);
  ben.release();
  await fetches(ana, 30);
  await ana.cutPower();
  await ana.powerOn();
  t.true((await ana.logs(/boot: firmware/)).endsWith(update.built));
  await fetches(ana, pieces);
  await ana.logs(/update: restarting for new firmware/);
  await ana.logs(/update: keeping the new firmware/);
  await serverLogs(`ana runs firmware ${update.version}`);
  await ana.cutPower();
  await ana.powerOn();
  t.true((await ana.logs(/boot: firmware/)).endsWith(update.version));
  await ana.logs(/service: ready/);
  ana.press();
  await ben.hears(ANA);
});

testInEmulator("firmware that cannot register is rolled back", async (t) => {
  const update = variantOf(IMAGE, "2", { REGISTER: "REGISTRE" });
  const { ana, pieces, serverLogs } = await offering(t, FLEET, update);
  await fetches(ana, pieces - 10);
  t.true((await ana.logs(/boot: firmware/)).endsWith(update.version));
  await ana.waits(30_000);
  await ana.logs(/update: no service with the new firmware/);
  t.true((await ana.logs(/boot: firmware/)).endsWith(update.built));
  await ana.logs(/service: ready/);
  await serverLogs(`went back from firmware ${update.version}`);
});
