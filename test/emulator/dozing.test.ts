import { testInEmulator } from "../support/sdk.js";
import { CALLS, startFleet, TONES_HZ } from "./fleet.js";

const [ANA, BEN] = TONES_HZ;

testInEmulator("with power: saving it falls quiet, and wakes to listen and to talk", async (t) => {
  const starter = { ...CALLS["The same in G.722, with repair and levelling"], power: "saving" };
  const { ana, ben } = await startFleet(t, starter);
  const sent = () => ana.network.sent.filter(({ source }) => source.port > 1023).length;
  await ana.waits(5000);
  const before = sent();
  await ana.waits(20_000);
  // Awake it would send 12.
  t.true(sent() - before <= 7, `${sent() - before} datagrams`);
  ben.press();
  await ana.hears(BEN);
  ben.release();
  await ana.logs(/floor: taken/);
  await ana.logs(/floor: idle/);
  await ana.waits(5000);
  ana.press();
  await ben.hears(ANA);
  t.notRegex(ana.log.join("\n"), /crash: (?!none)/);
});
