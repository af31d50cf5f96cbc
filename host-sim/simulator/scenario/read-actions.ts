// What each key of a step means.
import { BUTTON_NAMES, type ButtonName, KEY_NAMES } from "../../../hal/ports/buttons.js";
import type { Shows } from "../../../hal/ports/display.js";
import type { Signal } from "../../../hal/ports/indicator.js";
import type { Command } from "../../../src/command.js";
import { LIGHTS } from "../../../src/ui/lights.js";
import { MAX_VOLUME } from "../../../src/voice/volume.js";
import { MAX_DURATION_MS } from "../../files/limits.js";
import { listOf, quote } from "../../files/words.js";
import type { Entry, Fields } from "../../files/yaml/entry.js";
import { amount, PERCENTAGE, time, wholeNumber } from "../../files/yaml/quantities.js";
import { oneOf, type Value } from "../../files/yaml/values.js";
import { type BoardModel, hasGauge, modelOf } from "../../fleet/board-models.js";
import type { User } from "../../fleet/fleet.js";
import { interworks } from "../../fleet/fleet.js";
import { reservedWord } from "../../fleet/names.js";
import { CALL_TYPE } from "../../fleet/read-fleet.js";
import { NETWORK_NODES } from "../../fleet/read-users.js";
import { GESTURE_NAMES, gestureNamesOf } from "../board/gestures.js";
import type { Cast } from "./cast.js";
import { MAX_DISTANCE_M, readGatewayChange, readNetwork } from "./read-network.js";
import type { Action, Expectation, Position } from "./scenario.js";

type Reader = (entry: Entry, cast: Cast, step: Fields<"say">) => Action[];

const CHOICE = oneOf(["overriding", "default"]);
const BUTTON = oneOf(BUTTON_NAMES);
/** PTT is held with `press`. */
const KEY = oneOf(KEY_NAMES);
const GESTURE = oneOf(GESTURE_NAMES);
const SIGNAL = oneOf(Object.keys(LIGHTS) as Signal[]);
const VOLUME = wholeNumber(0, MAX_VOLUME);
const DRIFT = amount(-100_000, 100_000, "ppm");
const COORDINATE = amount(-MAX_DISTANCE_M, MAX_DISTANCE_M, "m");
const SPAN = time(0, MAX_DURATION_MS);
export const SHOWS_WORDS: readonly Shows[] = [
  "no-service",
  "idle",
  "requesting",
  "queued",
  "denied",
  "talking",
  "talking-overridden",
  "overridden",
  "timed-out",
  "listening",
];
const SHOWS = oneOf(SHOWS_WORDS);

export const ACTIONS = {
  press: (entry, cast, step) => {
    const say = step.say && cast.clip(step.say);
    return cast.names(entry).map((user) => ({ do: "press", user, ...(say && { say }) }));
  },
  release: (entry, cast) => cast.names(entry).map((user) => ({ do: "release", user })),
  callType: perHandset(CALL_TYPE, (user, callType) => command(user, { do: "callType", callType })),
  choose: perHandset(CHOICE, (user, choice) =>
    command(user, { do: "choose", overridingOnly: choice === "overriding" }),
  ),
  select: (entry, cast) =>
    [...cast.perUser(entry, (value, user) => cast.groupOf(value, user))].map(([user, group]) =>
      command(user, { do: "select", group }),
    ),
  volume: perHandset(VOLUME, (user, level) => command(user, { do: "volume", level })),
  call: (entry, cast) => {
    const ends = twoEnds(entry, "[caller, callee]", (end) => cast.handset(end)?.name);
    return ends ? [command(ends[0], { do: "call", user: ends[1] })] : [];
  },
  hangUp: (entry, cast) =>
    entry.items().flatMap((item) => {
      const user = cast.handset(item);
      return user ? [command(user.name, { do: "hangUp" })] : [];
    }),
  tap: onButton("tap", BUTTON),
  hold: onButton("hold", KEY),
  letGo: onButton("letGo", KEY),
  gesture: (entry, cast) =>
    [...cast.perUser(entry, ofBoard(GESTURE, "gesture", gestureNamesOf), "handsets")].map(
      ([user, gesture]) => ({ do: "gesture", user, gesture }),
    ),
  cut: (entry, cast) => [{ do: "cut", users: cast.names(entry) }],
  restore: (entry, cast) => [{ do: "restore", users: cast.names(entry) }],
  block: oneWay("block"),
  unblock: oneWay("unblock"),
  move: (entry, cast) =>
    [...cast.perUser(entry, readPosition, "handsets")].map(([user, position]) => ({
      do: "move",
      user,
      position,
    })),
  drift: perHandset(DRIFT, (user, ppm) => ({ do: "drift", user, ppm })),
  battery: (entry, cast) =>
    [...cast.perUser(entry, readCharge, "handsets")].map(([user, share]) => ({
      do: "battery",
      user,
      percent: Math.round(100 * share),
    })),
  stall: (entry) => [{ do: "stall", forMs: entry.as(SPAN) ?? 0 }],
  roam: (entry, cast) =>
    entry.named().flatMap(({ name, value }): Action[] => {
      const isServer = reservedWord(name, ["server"]) !== undefined;
      if (isServer && [...cast.fleet.groups.values()].some(interworks)) {
        name.fail("the simulated IWF is another machine, and could not follow the server");
      }
      const user = isServer ? "server" : cast.handset(name)?.name;
      const forMs = value.as(SPAN);
      return user && forMs !== undefined ? [{ do: "roam", user, forMs }] : [];
    }),
  freeze: perHandset(SPAN, (user, forMs) => ({ do: "freeze", user, forMs })),
  nat: (entry, cast) =>
    entry.items().flatMap((item): Action[] => {
      const user = cast.handset(item);
      return user ? [{ do: "nat", user: user.name }] : [];
    }),
  restart: (entry, cast) =>
    entry.items().flatMap((item): Action[] => {
      const node = reservedWord(item, NETWORK_NODES);
      if (node) return [{ do: "restartNode", node }];
      const user = cast.users.find(item, NETWORK_NODES);
      return user ? [{ do: "restart", user: user.name }] : [];
    }),
  network: (entry) => [{ do: "network", change: readNetwork(entry) }],
  gateway: (entry) => [{ do: "gateway", change: readGatewayChange(entry) }],
  expect: (entry, cast) => [{ do: "expect", expect: readExpectation(entry, cast) }],
} satisfies Record<string, Reader>;

function command(user: string, command: Command): Action {
  return { do: "command", user, command };
}

function perHandset<T>(schema: Value<T>, action: (user: string, value: T) => Action): Reader {
  return (entry, cast) =>
    [...cast.perUser(entry, (value) => value.as(schema), "handsets")].map(([user, value]) =>
      action(user, value),
    );
}

function onButton(verb: "tap" | "hold" | "letGo", schema: Value<ButtonName>): Reader {
  const read = ofBoard(schema, "button", ({ buttons }) => buttons);
  return (entry, cast) =>
    [...cast.perUser(entry, read, "handsets")].map(([user, button]) => ({
      do: verb,
      user,
      button,
    }));
}

/** Reads a value that must be among those that the user's board has. */
function ofBoard<T extends string>(
  schema: Value<T>,
  noun: string,
  all: (model: BoardModel) => readonly T[],
): (entry: Entry, user: User | undefined) => T | undefined {
  return (entry, user) => {
    const value = entry.as(schema);
    const model = modelOf(user?.board);
    if (user === undefined || value === undefined || all(model).includes(value)) return value;
    const has = listOf(all(model), "and");
    return entry.fail(
      `${user.name}'s ${model.title} has no ${quote(value)} ${noun}; it has ${has}`,
    );
  };
}

function readSignal(entry: Entry, user: User | undefined): Signal | undefined {
  const { hasLight, title } = modelOf(user?.board);
  if (hasLight) return entry.as(SIGNAL);
  return entry.fail(`${user?.name}'s ${title} has no light; "shows" checks its screen`);
}

function readCharge(entry: Entry, user: User | undefined): number | undefined {
  if (user === undefined || hasGauge(user)) return entry.as(PERCENTAGE);
  const { title, takesGauge } = modelOf(user.board);
  const fix = takesGauge ? "; give the user batteryGauge: true" : "";
  return entry.fail(`${user.name}'s ${title} has no battery gauge${fix}`);
}

function oneWay(verb: "block" | "unblock"): Reader {
  return (entry, cast) => {
    const ends = twoEnds(
      entry,
      "[from, to]",
      (end) => reservedWord(end, ["server"]) ?? cast.users.find(end, ["server"])?.name,
    );
    return ends ? [{ do: verb, from: ends[0], to: ends[1] }] : [];
  };
}

function twoEnds(
  entry: Entry,
  form: string,
  read: (end: Entry) => string | undefined,
): [string, string] | undefined {
  if (entry.items().length !== 2) return entry.fail(`takes two names, as ${form}`);
  const [first, second] = entry.items().map(read);
  if (first === undefined || second === undefined) return undefined;
  return first === second ? entry.fail("both ends are the same") : [first, second];
}

function readPosition(entry: Entry): Position | undefined {
  if (entry.items().length !== 2) return entry.fail("takes a position in metres, as [x, y]");
  const [x = 0, y = 0] = entry.items().map((item) => item.as(COORDINATE));
  return [x, y];
}

function readExpectation(entry: Entry, cast: Cast): Expectation {
  const { talking, queued, dozing, hears, shows, light } = entry.fields([
    "talking",
    "queued",
    "dozing",
    "hears",
    "shows",
    "light",
  ]);
  for (const map of [hears, shows, light])
    if (map?.isBlank) map.fail("names nobody, so it checks nothing");
  return {
    ...(talking && { talking: cast.names(talking) }),
    ...(queued && { queued: cast.names(queued) }),
    ...(dozing && { dozing: cast.names(dozing) }),
    ...(hears && { hears: cast.perUser(hears, (value) => cast.names(value)) }),
    ...(shows && { shows: cast.perUser(shows, (value) => value.as(SHOWS)) }),
    ...(light && { light: cast.perUser(light, readSignal, "handsets") }),
  };
}
