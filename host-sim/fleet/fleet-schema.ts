// The fleet file for editors. A test holds it to the readers, key by key.
import { URGENT_TYPES } from "../../src/floor/rank.js";
import { MAX_QUEUE } from "../files/limits.js";
import {
  byName,
  either,
  integer,
  type Keys,
  list,
  record,
  type Schema,
  TRUE_OR_FALSE,
  text,
  withUnit,
  word,
} from "../files/yaml/json-schema.js";
import { FORMAT_VERSION } from "../files/yaml/version.js";
import { BOARD_NAMES } from "./board-models.js";
import { FLEET_DEFAULTS } from "./read-fleet.js";
import { isCounter, TIMER_DEFAULTS } from "./read-timers.js";

export const VERSION: Keys = { version: ["The file's format", { enum: [FORMAT_VERSION] }] };
export const USER: Schema = text("ana");
export const CALL_TYPE: Schema = word(...FLEET_DEFAULTS.callTypes);

const PORT = integer(1, 65535);
const ADDRESS = text("192.168.1.10");
const HOST = text("ptt.local");
const KEY = text("0123456789abcdef0123456789abcdef");
const HEAR = word("overriding", "overridden", "both");

const TRAITS: Keys = {
  type: ["The type that gives the keys which are left out here", text("crew")],
  priority: ["Higher wins. Default: 1", integer(1, 255)],
  mayOverride: ["With false, only an urgent call type overrides. Default: true", TRUE_OR_FALSE],
  receiveOnly: ["Every request to talk is denied. Default: false", TRUE_OR_FALSE],
  hear: ["Who is heard in a dual override. Default: the group's", HEAR],
  mayChooseOverriding: ["May choose to hear only the overriding talker", TRUE_OR_FALSE],
  mayDeclare: [
    "The urgent call types that count for this user; [] for neither. Default: both",
    either({ type: "array", items: word(...URGENT_TYPES) }, word(...URGENT_TYPES)),
  ],
  dispatcher: ["May see and steer the whole fleet in the console", TRUE_OR_FALSE],
  mayCall: ["May place private calls. Default: true", TRUE_OR_FALSE],
  radio: ["An lmr is a legacy radio, which cannot be stopped once keyed", word("handset", "lmr")],
  audio: ["A full-duplex handset can listen while talking", word("half-duplex", "full-duplex")],
  board: ["The board that the simulator plays. Default: a generic one", word(...BOARD_NAMES)],
  batteryGauge: ["A plain board has its cell wired to GPIO 10. Default: false", TRUE_OR_FALSE],
};

const USER_KEYS: Keys = {
  ...TRAITS,
  uri: ["The MCPTT ID. Default: sip:NAME@DOMAIN", text("sip:4711@mc.example")],
  sipUri: ["The address that is registered. Default: the MCPTT ID", text("sip:4711@ims.example")],
  digestUser: ["The name that goes with the password. Default: that address's", text("4711@ims")],
  password: ["Proves the handset to the server. Better kept in the secrets file", text("secret")],
  key: ["32 hex digits that encrypt this user's calls. Better kept in the secrets file", KEY],
};

const RULES: Keys = {
  override: [
    "revoke (the default) stops the overridden talker, dual lets both talk, none forbids it",
    word("revoke", "dual", "none"),
  ],
  queue: ["How many requests may wait; 0 denies them instead. Default: 8", integer(0, MAX_QUEUE)],
  talkLimit: ["The longest transmission. Default: 30s", withUnit("30s")],
};

const GATEWAY: Keys = {
  address: ["The gateway's IPv4 address", ADDRESS],
  port: ["The gateway's UDP port", PORT],
  localPort: ["The IWF's own UDP port for this group", PORT],
};

const GROUP: Keys = {
  members: ["Users' names", list(USER)],
  priorities: ["Members' priorities in this group only, by name", byName(integer(1, 255))],
  uri: ["The MCPTT group ID. Default: sip:NAME@DOMAIN", text("sip:g12@mc.example")],
  call: [
    "Members stay in a chat (the default). A prearranged call starts with a press",
    word("chat", "prearranged"),
  ],
  mode: ["An off-network group has no server", word("on-network", "off-network")],
  ...RULES,
  hear: ["Who is heard in a dual override. Default: overriding", HEAR],
  home: ["The side that arbitrates. Default: mcptt", word("mcptt", "iwf")],
  record: ["keyup serve --record keeps every transmission", TRUE_OR_FALSE],
  filter: ["The other side forwards only the best of its users' requests", TRUE_OR_FALSE],
  gateway: ["The legacy radios' USRP gateway", record(GATEWAY, Object.keys(GATEWAY))],
  multicast: ["The off-network address. Default: derived from the name", text("239.255.0.1")],
  key: ["32 hex digits that encrypt an off-network group. Better kept in the secrets file", KEY],
};

const PRIVATE_CALLS: Keys = {
  duplex: ["A full-duplex call has no floor. Default: half", word("half", "full")],
  timeLimit: ["The longest call. Default: no limit", withUnit("5m")],
  ...RULES,
  overriddenAudioTo: [
    "Who gets the overridden voice in a dual override: peer, recorder, or users",
    list(text("peer")),
  ],
};

const TIMERS: Keys = Object.fromEntries(
  Object.entries(TIMER_DEFAULTS).map(([name, amount]) => [
    name,
    isCounter(name)
      ? [`Default: ${amount}`, integer(1, 1000)]
      : [`Default: ${amount}ms`, withUnit("1s")],
  ]),
);

const SERVER: Keys = {
  address: ["A host name or an IPv4 address", HOST],
  port: ["Default: 5060", PORT],
};

const VOICE: Keys = {
  level: ["auto takes out hum and evens out loudness. Default: as-is", word("as-is", "auto")],
  repair: ["auto sends voice again while packets are lost. Default: off", word("off", "auto")],
};

const SIP: Keys = {
  service: ["Where INVITE and PUBLISH are addressed", text("sip:mcptt@mc.example")],
  refresh: ["How often a handset registers and publishes again. Default: 30s", withUnit("30s")],
};

const WIFI: Keys = {
  ssid: ["The network's name", text("Hut")],
  password: ["Better kept in the secrets file", text("long enough")],
};

export const FLEET_SCHEMA: Schema = record(
  {
    ...VERSION,
    domain: ["A user's or a group's URI is sip:NAME@DOMAIN", text(FLEET_DEFAULTS.domain)],
    callTypes: ["Lowest rank first; it must list normal", list(CALL_TYPE)],
    types: ["Sets of users' keys, by name", byName(record(TRAITS))],
    users: ["The users, by name", byName(record(USER_KEYS))],
    groups: ["The talk groups, by name", byName(record(GROUP, ["members"]))],
    privateCalls: ["The rules of calls between two users", record(PRIVATE_CALLS)],
    codec: ["The voice codec; g722 is wideband. Default: pcmu", word("pcmu", "pcma", "g722")],
    voice: ["What is done to make voice clearer", record(VOICE)],
    power: ["With saving, an idle handset dozes. Default: full", word("full", "saving")],
    timers: ["Timers and counters that differ from their defaults", record(TIMERS)],
    server: [
      "Where real handsets find keyup serve: a host name or an address, with :PORT unless that is 5060",
      either(record(SERVER, ["address"]), HOST),
    ],
    sip: ["What another make's server needs", record(SIP)],
    wifi: [
      "The network that real handsets join, or a list of up to 8. Without it they use ESP-NOW",
      either(record(WIFI, ["ssid"]), { type: "array", items: record(WIFI, ["ssid"]) }),
    ],
    secrets: ["The path of the secrets file, from this file", text("fleet.secrets.yaml")],
  },
  ["users", "groups"],
);
