// The scenario file for editors. A test holds it to the readers, key by key.
import { BUTTON_NAMES, KEY_NAMES } from "../../../hal/ports/buttons.js";
import { LIGHTS } from "../../../src/ui/lights.js";
import { MAX_VOLUME } from "../../../src/voice/volume.js";
import {
  byName,
  either,
  integer,
  type Keys,
  list,
  pair,
  record,
  type Schema,
  TRUE_OR_FALSE,
  text,
  withUnit,
  word,
} from "../../files/yaml/json-schema.js";
import { CALL_TYPE, FLEET_SCHEMA, USER, VERSION } from "../../fleet/fleet-schema.js";
import { GESTURE_NAMES } from "../board/gestures.js";
import { SHOWS_WORDS } from "./read-actions.js";
import { MAX_SEED } from "./read-scenario.js";

const USERS = list(USER);
const SPAN = withUnit("500ms");
const SHARE = withUnit("5%");
const KEY = word(...KEY_NAMES);
const WAV = text("speech.wav");

const NETWORK = record({
  delay: ["Of each radio hop, one way. Default: 10ms", SPAN],
  jitter: ["Each packet is later by a uniform 0 to this", SPAN],
  loss: ["The share of packets that are lost", SHARE],
  burst: ["The mean length of a run of losses. Default: 1", text("3")],
  duplicate: ["The share of packets that arrive twice", SHARE],
  bunch: ["Packets are delivered together, at multiples of this", SPAN],
  beacon: ["Packets for a dozing handset are held until a multiple of this. Default: 102ms", SPAN],
  range: ["How far off-network packets carry. Default: unlimited", text("300m")],
});

const GATEWAY: Keys = {
  bunch: ["They gather this much before they send it, as P25 bridges do with 180ms", SPAN],
  stall: ["They hold everything for this long, once", SPAN],
  losesEnd: ["They lose the packet that ends each transmission", TRUE_OR_FALSE],
};

const SHOWS = word(...SHOWS_WORDS);

const EXPECT: Keys = {
  talking: ["Exactly these have the floor and transmit", USERS],
  queued: ["Exactly these wait, head first", USERS],
  dozing: ["Exactly these handsets doze", USERS],
  hears: ["The voices in each user's loudspeaker", byName(USERS)],
  shows: ["What each user's handset shows", byName(SHOWS)],
  light: ["What each user's light tells", byName(word(...Object.keys(LIGHTS)))],
};

const STEP: Keys = {
  at: ["When, from power-on. Handsets have joined by 2s", withUnit("2s")],
  say: ["Beside press: a WAV file, spoken once from the moment the user may talk", WAV],
  press: ["These press the talk button", USERS],
  release: ["These let it go", USERS],
  callType: ["The type of a user's requests from here on", byName(CALL_TYPE)],
  choose: ["Whom a user chooses to hear in a dual override", byName(word("overriding", "default"))],
  select: ["Changes a user's group", byName(text("ops"))],
  volume: ["Sets a user's volume", byName(integer(0, MAX_VOLUME))],
  call: ["A private call: [caller, callee]", pair(USER)],
  hangUp: ["These end their private call", USERS],
  tap: ["A user taps a button", byName(word(...BUTTON_NAMES))],
  hold: ["A user holds a button other than PTT down", byName(KEY)],
  letGo: ["Ends a hold", byName(KEY)],
  gesture: ["A user begins the presses that make this gesture", byName(word(...GESTURE_NAMES))],
  cut: ["These reach only each other, until restored", USERS],
  restore: ["Ends a cut", USERS],
  block: ["Blocks one direction: [from, to]; either may be server", pair(USER)],
  unblock: ["Ends a block", pair(USER)],
  move: ["A user's position in metres: [x, y]", byName(pair(text("250")))],
  drift: ["How fast a user's clocks run", byName(text("200ppm"))],
  battery: ["Sets the charge of a user's battery", byName(SHARE)],
  stall: ["Holds every packet for this long, then delivers them all", SPAN],
  roam: [
    "Drops the link of a user, or of the server, for this long; it returns with a new address",
    byName(SPAN),
  ],
  freeze: ["Stops a handset's script for this long, while its audio goes on", byName(SPAN)],
  nat: ["Puts these behind a router, or restarts it with another outside address", USERS],
  restart: ["Users, server or iwf", USERS],
  network: ["Changes the keys that it gives", NETWORK],
  gateway: ["How the legacy radios' gateways send from here on", record(GATEWAY)],
  expect: ["What must hold now. Leave 300ms after a press or a release", record(EXPECT)],
};

const TONE = record({ tone: ["20 to 3900 Hz, or to 7000 with codec g722", text("700")] }, ["tone"]);

export const SCENARIO_SCHEMA: Schema = record(
  {
    ...VERSION,
    fleet: [
      "The fleet, or its file's path from this file",
      either(FLEET_SCHEMA, text("fleet.yaml")),
    ],
    seed: ["The same seed gives the same run. Default: 1", integer(0, MAX_SEED)],
    duration: ["Default: 1s after the last step", withUnit("10s")],
    network: ["Each radio hop, one way", NETWORK],
    voices: [
      "What each user's microphone picks up: a tone, or a WAV file",
      byName(either(TONE, WAV)),
    ],
    steps: ["What happens, and what is expected", list(record(STEP, ["at"]))],
  },
  ["fleet"],
);
