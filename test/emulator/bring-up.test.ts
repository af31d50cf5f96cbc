import { testInEmulator } from "../support/sdk.js";
import { startBoard, startFleet, TONES_HZ, USERS } from "./fleet.js";

/** On a busy desktop the ROM's own checks may time out, and it then resets the chip. */
const POWERED = /boot: after (power-on|a reset)/;

testInEmulator("the self-test plays its tone, and then what it recorded", async (t) => {
  const board = await startBoard(t);
  await board.logs(/boot: the self-test/);
  await board.waits(1000);
  t.true(board.ear.toneMs(1000) >= 400, `${board.ear.toneMs(1000)} ms`);
  board.press();
  await board.waits(1500);
  t.is(board.ear.toneMs(TONES_HZ[0]), 0);
  board.release();
  await board.hears(TONES_HZ[0], 1000);
  t.regex(await board.logs(/self-test: /), /Mic peak 25%/);
});

testInEmulator("each kind of crash restarts it, and is named even after a power cut", async (t) => {
  const board = await startBoard(t, undefined, { watchdog: true });
  for (const [fault, cause] of [
    ["exception", /unhandled exception on purpose.*throwOnPurpose/],
    ["full heap", /memory full/],
    ["full stack", /stack overflow/],
    ["panic", /panic in native code/],
    ["hang", /watchdog: the firmware hung/],
  ]) {
    await board.logs(/boot: the self-test/);
    board.commit(fault);
    await board.logs(/boot: after a crash/);
    t.regex(await board.logs(/last crash/), cause);
  }
  board.type("\x05");
  await board.logs(/^--- Keyup log ---/);
  await board.logs(/crash: unhandled exception/);
  await board.logs(/heap: lowest free \d+/);
  await board.cutPower();
  await board.powerOn();
  await board.logs(POWERED);
  t.regex(await board.logs(/last crash/), /hung \(before an earlier start\)/);
});

testInEmulator("the group that was chosen outlives a power cut", async (t) => {
  const group = { members: ["ana"], mode: "off-network" };
  const { ana } = await startFleet(t, {
    users: { ana: USERS.ana },
    groups: { a: group, b: group },
  });
  await ana.nextGroup("b");
  await ana.waits(3000);
  await ana.cutPower();
  await ana.powerOn();
  await ana.logs(POWERED);
  t.regex(await ana.logs(/service: /), / in b$/);
});
