import test from "ava";
import fc from "fast-check";
import { LARGE, SMALL } from "../../../hal/screen/layout.js";
import { Painter } from "../../../hal/screen/painter.js";
import { provisioningFor } from "../../../host-sim/fleet/provisioning.js";
import { fleetFrom } from "../../../host-sim/fleet/read-fleet.js";
import { Scheduler } from "../../../host-sim/simulator/world/scheduler.js";
import { RecordingCanvas } from "../doubles/canvas.js";

// Stated here, so that a change to the code's own number fails the test.
const MAX_PIXELS_PER_TURN = 6400;

const TALKING = {
  shows: "talking",
  colour: 0x0a7d33,
  ink: 0xffffff,
  title: "ops",
  headline: "TALK",
  lines: [],
  badges: [],
  secondsLeft: 30,
  link: "server",
  encrypted: true,
  batteryPercent: 80,
};
const SIZES = { "320 x 240": [320, 240, LARGE], "128 x 128": [128, 128, SMALL] };

function bench([width, height, layout], spelling) {
  const time = new Scheduler();
  const canvas = new RecordingCanvas(width, height);
  const painter = new Painter(canvas, layout, time, spelling);
  const paint = (change) => {
    canvas.slices = [];
    painter.show({ ...TALKING, ...change });
    time.advance(100);
    return [...new Set(canvas.texts.map(({ text }) => text))];
  };
  const rows = () => canvas.slices.reduce((sum, slice) => sum + slice.height, 0);
  return { canvas, painter, paint, rows };
}

for (const [name, size] of Object.entries(SIZES)) {
  const [width, height, layout] = size;

  test(`${name}: the first screen covers every row once, in short turns`, (t) => {
    const { canvas, paint, rows } = bench(size);
    t.deepEqual(paint({ lines: ["ben", "cy"], badges: ["PERIL"] }).slice(0, 6), [
      "ops",
      "TALK",
      "ben",
      "cy",
      "30",
      "PERIL",
    ]);
    t.is(rows(), height);
    for (let y = 0; y < height; y++) t.not(canvas.colourAt(0, y), undefined);
    t.true(canvas.slices.every((slice) => slice.height * width <= MAX_PIXELS_PER_TURN));
    t.is(canvas.colourAt(0, height / 2), TALKING.colour);
  });

  test(`${name}: only what changed is drawn again`, (t) => {
    const { paint, rows } = bench(size);
    const menu = { title: "Menu", items: ["a", "b", "c", "d"], selected: 0 };
    paint({});
    for (const [change, expected] of [
      [{}, 0],
      [{ secondsLeft: 29 }, layout.foot],
      [{ secondsLeft: 29, batteryPercent: 10 }, layout.header],
      [{ menu }, layout.header + 4 * layout.row + layout.foot],
      [{ menu: { ...menu, selected: 1 } }, 2 * layout.row],
    ]) {
      paint(change);
      t.is(rows(), expected);
    }
  });

  test(`${name}: a screen that changes in mid-paint leaves nothing behind`, (t) => {
    for (let turns = 0; turns < 16; turns++) {
      const canvas = new RecordingCanvas(width, height);
      const clock = {
        due: false,
        alarm: (ring) => Object.assign(clock, { ring }),
        set: () => (clock.due = true),
      };
      const painter = new Painter(canvas, layout, clock);
      for (const [colour, limit] of [
        [1, 99],
        [2, turns],
        [1, 99],
      ]) {
        painter.show({ ...TALKING, colour });
        for (let turn = 0; turn < limit && clock.due; turn++) {
          clock.due = false;
          clock.ring();
        }
      }
      for (let y = 0; y < 4 * layout.row; y++) t.is(canvas.colourAt(0, layout.header + y), 1);
    }
  });

  test(`${name}: any words come out as ASCII that stays on the screen and overlaps nothing`, (t) => {
    const words = fc.string({ unit: "grapheme", maxLength: 255, size: "max" });
    const screens = fc.record({
      title: words,
      lines: fc.array(words, { maxLength: 2 }),
      badges: fc.subarray(["EMERGENCY", "PRIVATE", "MUTED", "OVERRIDING ONLY"]),
      secondsLeft: fc.nat(64800),
    });
    const property = fc.property(screens, (screen) => {
      const { canvas, paint } = bench(size);
      t.regex(paint(screen).join(""), /^[ -~]*$/);
      for (const { texts } of canvas.slices) {
        let edge = 0;
        for (const { x, right } of texts.toSorted((a, b) => a.x - b.x)) {
          t.true(x >= edge && right <= width);
          edge = right;
        }
      }
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test(`${name}: long names that differ at the end stay different`, (t) => {
    const lines = [12, 14].map((number) => `northern-district-engine-company-${number}`);
    const [, , first, second] = bench(size).paint({ lines });
    t.regex(first, /^north.*\.\..*12$/);
    t.regex(second, /14$/);
  });
}

test("the fleet's names are spelt in Latin letters, and a stranger's with question marks", (t) => {
  const names = ["Ольга", "José", "李明"];
  const users = Object.fromEntries(names.map((name) => [name, {}]));
  const fleet = fleetFrom({ users, groups: { Σταθμός: { members: names } } });
  const { paint } = bench(
    SIZES["320 x 240"],
    provisioningFor(fleet, fleet.users.get("José")).spelling,
  );
  t.deepEqual(paint({ title: "Σταθμός", lines: ["Ольга", "李明"] }).slice(0, 4), [
    "Stathmos",
    "TALK",
    "Ol'ga",
    "LiMing",
  ]);
  t.deepEqual(paint({ title: "Σταθμός", lines: ["José", "a🙂b"] }), ["Jose", "a?b"]);
});
