import { contest, startFleet, USERS } from "../../support/mcsim-fleet.js";
import { scratch } from "../../support/scratch.js";
import { testInMcsim } from "../../support/sdk.js";

const FLEET = {
  wifi: { ssid: "net" },
  users: USERS,
  groups: { ops: { members: Object.keys(USERS) } },
};

testInMcsim("the firmware joins keyup serve, talks, is queued and is overridden", async (t) => {
  const fleet = await startFleet(t, scratch(t), FLEET);
  const { ana, ben } = fleet;
  const seen = [];
  await contest(fleet, async (shows) => {
    // A second is longer than any tone, so this is voice, opened with the other end's cipher.
    const listener = shows === "talking" ? ben : ana;
    const enough = listener.audibleBlocks + (shows === "idle" ? 0 : 100);
    await listener.until("voice", () => listener.audibleBlocks >= enough);
    const { headline, lines, colour, encrypted } = ana.screen;
    seen.push([headline, shows === "idle" ? [] : lines]);
    t.true(encrypted);
    const pixels = await ana.photograph("rgb");
    t.is(pixels.readUIntBE(3 * 320 * 100, 3), colour & 0xf8fcf8);
  });
  t.deepEqual(seen, [
    ["TALK", []],
    ["READY", []],
    ["LISTEN", ["ben"]],
    ["QUEUED 1", ["ben"]],
    ["OVERRIDDEN", ["chief"]],
  ]);
});
