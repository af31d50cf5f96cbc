import test from "ava";
import { fleetFrom } from "../../../host-sim/fleet/read-fleet.js";
import { World } from "../../../host-sim/simulator/world/world.js";

// Stated here, so that a change to the code's own number fails the test.
const HOLD_MS = 600;
const MENU_TIMEOUT_MS = 10000;
const NOTICE_MS = 2500;
const DEFAULT_VOLUME = 7;
const MAX_VOLUME = 10;

const FLEET = {
  users: { ana: { mayChooseOverriding: true }, ben: {}, cy: { priority: 99 } },
  groups: {
    ops: { members: ["ana", "ben", "cy"] },
    "près du pont": { members: ["ana", "ben"], mode: "off-network" },
  },
};

/** Works Ana's handset by its buttons alone: with three of them, or with the cycle button. */
function rig(oneButton, fleet = FLEET) {
  const world = new World({ fleet: fleetFrom(fleet), seed: 1 });
  const wait = (ms) => world.advanceTo(world.nowMs + ms);
  const screen = (name = "ana") => world.radio(name).board.screen;
  const push = (button, ms = 50) => {
    world.radio("ana").board.buttons[button].press();
    wait(ms);
    world.radio("ana").board.buttons[button].release();
    wait(50);
  };
  const choose = (...labels) => {
    push(oneButton ? "cycle" : "menu");
    for (const label of labels) {
      for (let moves = 0; screen().menu.items[screen().menu.selected] !== label; moves++) {
        if (moves > 40) throw new Error(`The menu has no "${label}".`);
        push(oneButton ? "cycle" : "down");
      }
      push(oneButton ? "cycle" : "menu", oneButton ? HOLD_MS + 10 : 50);
    }
    wait(300);
  };
  wait(1000);
  return { world, wait, screen, push, choose };
}

for (const oneButton of [false, true]) {
  const how = oneButton ? "with one button" : "with three buttons";

  test(`${how}: group and volume change, and survive a power cut`, (t) => {
    const { world, screen, choose, wait } = rig(oneButton);
    choose("Group", "près du pont");
    choose("Volume", "Mute");
    world.radio("ana").restart();
    wait(1000);
    t.like(screen(), { title: "près du pont", link: "direct", shows: "idle", badges: ["MUTED"] });
  });

  test(`${how}: a private call is placed and ended`, (t) => {
    const { screen, choose } = rig(oneButton);
    choose("Private call", "ben");
    t.like([screen(), screen("ben")], [{ title: "ben", badges: ["PRIVATE"] }, { title: "ana" }]);
    choose("End call");
    t.like([screen(), screen("ben")], [{ title: "ops", shows: "idle" }, { title: "ops" }]);
  });

  test(`${how}: an emergency overrides, is shown to listeners, and is cancelled`, (t) => {
    const { world, screen, choose, wait } = rig(oneButton);
    world.radio("cy").press();
    choose("Emergency");
    world.radio("ana").press();
    wait(100);
    t.like(screen("ben"), { lines: ["ana"], badges: ["EMERGENCY: ana"] });
    world.radio("ana").release();
    choose("End emergency");
    t.deepEqual([screen().badges, screen("ben").badges], [[], []]);
  });

  test(`${how}: overriding only is chosen and given up`, (t) => {
    const { screen, choose } = rig(oneButton);
    choose("Overriding only");
    t.deepEqual(screen().badges, ["OVERRIDING ONLY"]);
    choose("Hear as usual");
    t.deepEqual(screen().badges, []);
  });
}

test("up and down set the volume, within its range, and say so for a moment", (t) => {
  const { screen, push, wait } = rig();
  push("down");
  t.deepEqual(screen().lines, [`Volume ${DEFAULT_VOLUME - 1}`]);
  for (let step = 0; step < 20; step++) push("up");
  t.deepEqual(screen().lines, [`Volume ${MAX_VOLUME}`]);
  wait(NOTICE_MS);
  t.deepEqual(screen().lines, []);
});

test("a menu that is left open closes by itself", (t) => {
  const { screen, push, wait } = rig();
  push("menu");
  t.is(screen().menu.title, "Menu");
  wait(MENU_TIMEOUT_MS);
  t.is(screen().menu, undefined);
});

test("a private call that fails says why", (t) => {
  const { world, screen, choose } = rig();
  world.radio("ben").press();
  choose("Private call", "ben");
  t.like(screen(), { title: "ops", lines: ["User busy"] });
});

test("in a fleet of 31, the first user calls the last from the menu", (t) => {
  const others = Array.from({ length: 28 }, (_, index) => [`u${index + 4}`, {}]);
  const users = { ...FLEET.users, ...Object.fromEntries(others) };
  const { choose, screen } = rig(false, { ...FLEET, users });
  choose("Private call", "u31");
  t.deepEqual([screen().title, screen("u31").title], ["u31", "ana"]);
});
