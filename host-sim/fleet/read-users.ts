import { URGENT_TYPES, type UrgentType } from "../../src/floor/rank.js";
import { MAX_MCPTT_ID_BYTES, mcpttId } from "../../src/wire/mcptt-id.js";
import { MAX_USERS } from "../files/limits.js";
import { quote } from "../files/words.js";
import type { Entry, Fields } from "../files/yaml/entry.js";
import { wholeNumber } from "../files/yaml/quantities.js";
import { FLAG, oneOf } from "../files/yaml/values.js";
import { BOARD_NAMES, misfitOf } from "./board-models.js";
import type { User } from "./fleet.js";
import { Directory, NAME, reservedWord } from "./names.js";
import { IDENTITY_KEYS, readIdentity } from "./read-sip.js";
import type { Secrets } from "./secrets.js";

export const HEAR = oneOf(["overriding", "overridden", "both"]);
export const PRIORITY = wholeNumber(1, 255);
export const NETWORK_NODES = ["server", "iwf"] as const;

export const USER_DEFAULTS = {
  priority: 1,
  mayOverride: true,
  receiveOnly: false,
  hear: undefined,
  mayChooseOverriding: false,
  mayDeclare: URGENT_TYPES,
  mayCall: true,
  dispatcher: false,
  radio: "handset",
  audio: "half-duplex",
  board: undefined,
  batteryGauge: undefined,
} as const;

type Traits = Pick<User, keyof typeof USER_DEFAULTS>;

const TYPE_KEYS = ["type", ...(Object.keys(USER_DEFAULTS) as (keyof Traits)[])] as const;
const USER_KEYS = [...TYPE_KEYS, ...IDENTITY_KEYS, "password", "key"] as const;
const URGENT_TYPE = oneOf(URGENT_TYPES);
const RADIO = oneOf(["handset", "lmr"]);
const AUDIO = oneOf(["half-duplex", "full-duplex"]);
const BOARD = oneOf(BOARD_NAMES);
const MAX_TYPE_CHAIN = 16;

export function readUsers(
  fleet: Fields<"users" | "types">,
  domain: string,
  secrets: Secrets,
): Map<string, User> {
  const inherited = readTypes(fleet.types);
  const users = new Map<string, User>();
  const named = fleet.users?.named() ?? [];
  if (named.length > MAX_USERS) fleet.users?.stop(`more users than the limit of ${MAX_USERS}`);
  if (named.length === 0 && fleet.users?.isBlank) fleet.users.fail("a fleet needs a user");
  for (const { name: place, value } of named) {
    const fields = value.fields(USER_KEYS);
    const traits = traitsOf(fields, inherited(fields.type));
    const name = place.as(NAME);
    if (name === undefined) continue;
    if (reservedWord(place, NETWORK_NODES)) {
      place.fail(
        `${quote(name)} names a part of the network in steps and reports; rename the user`,
      );
    }
    const misfit = misfitOf(traits);
    if (misfit) (fields.board ?? fields.audio ?? place).fail(`${quote(name)} ${misfit}`);
    const unstoppable = traits.radio === "lmr";
    const own = unstoppable ? secrets.ofRadio(fields) : secrets.ofHandset(name, place, fields);
    const { uri = uriOf(name, domain, place), ...identity } = readIdentity(fields);
    users.set(name, { name, uri, ...identity, ...traits, unstoppable, ...own });
  }
  return users;
}

export function uriOf(name: string, domain: string, place: Entry): string {
  const uri = mcpttId(name, domain);
  if (uri.length > MAX_MCPTT_ID_BYTES) {
    place.fail(
      `${quote(name)} is too long: with the domain it makes an MCPTT ID of ${uri.length} bytes, ` +
        `and the limit is ${MAX_MCPTT_ID_BYTES}`,
    );
  }
  return uri;
}

/** Returns what a `type` key stands for. A type may itself have a type. */
function readTypes(entry: Entry | undefined): (type: Entry | undefined) => Traits {
  const all = (entry?.named() ?? []).map(
    ({ name, value }) => [name.as(NAME) ?? "", value.fields(TYPE_KEYS)] as const,
  );
  const types = new Directory("type", all);
  const resolved = new Map<Fields<string>, Traits>();

  function resolve(fields: Fields<string> | undefined, depth: number): Traits {
    if (fields === undefined) return USER_DEFAULTS;
    let traits = resolved.get(fields);
    if (traits !== undefined) return traits;
    if (depth > MAX_TYPE_CHAIN) {
      fields.type?.fail(`types lead in a circle, or through more than ${MAX_TYPE_CHAIN} others`);
      return USER_DEFAULTS;
    }
    traits = traitsOf(fields, resolve(fields.type && types.find(fields.type), depth + 1));
    resolved.set(fields, traits);
    return traits;
  }

  for (const [, fields] of all) resolve(fields, 0);
  return (type) => resolve(type && types.find(type), 0);
}

function traitsOf(fields: Fields<keyof Traits>, base: Traits): Traits {
  const board = fields.board?.as(BOARD) ?? base.board;
  const batteryGauge = fields.batteryGauge?.as(FLAG) ?? base.batteryGauge;
  return {
    priority: fields.priority?.as(PRIORITY) ?? base.priority,
    mayOverride: fields.mayOverride?.as(FLAG) ?? base.mayOverride,
    receiveOnly: fields.receiveOnly?.as(FLAG) ?? base.receiveOnly,
    hear: fields.hear?.as(HEAR) ?? base.hear,
    mayChooseOverriding: fields.mayChooseOverriding?.as(FLAG) ?? base.mayChooseOverriding,
    mayDeclare: fields.mayDeclare ? readUrgentTypes(fields.mayDeclare) : base.mayDeclare,
    mayCall: fields.mayCall?.as(FLAG) ?? base.mayCall,
    dispatcher: fields.dispatcher?.as(FLAG) ?? base.dispatcher,
    radio: fields.radio?.as(RADIO) ?? base.radio,
    audio: fields.audio?.as(AUDIO) ?? base.audio,
    ...(board && { board }),
    ...(batteryGauge && { batteryGauge }),
  };
}

function readUrgentTypes(entry: Entry): UrgentType[] {
  // A key left blank by accident must not take away the right to call for help.
  if (entry.isEmpty) entry.fail("the value is missing; write [] for no urgent call type");
  const listed = entry.items().map((item) => item.as(URGENT_TYPE));
  const twice = listed.find((type, index) => listed.indexOf(type) !== index);
  if (twice) entry.fail(`${quote(twice)} is listed twice`);
  return URGENT_TYPES.filter((type) => listed.includes(type));
}
