import type { Provisioning } from "../../hal/provisioning.js";
import { InputError } from "../files/input-error.js";
import { listOf, quote } from "../files/words.js";
import { BOARD_NAMES, modelOf } from "../fleet/board-models.js";
import type { Fleet, Group, User } from "../fleet/fleet.js";
import { userNamed } from "../fleet/names.js";
import { provisioningFor } from "../fleet/provisioning.js";
import { readFleetFor } from "../fleet/read-fleet.js";
import { isLoopback } from "../sockets/own-address.js";
import type { BoardSpec } from "./boards.js";

/** Finding a group reads those before it from flash. */
export const MAX_GROUPS_PER_HANDSET = 64;
/**
 * The ESP32 does not put IP fragments together, and an INVITE names the two parties three times.
 * With IDs up to this long it fits one Ethernet frame.
 */
export const MAX_CALLABLE_ID_BYTES = 128;

/** What `keyup flash` writes for this user, or for the self-test. */
export function provision(
  fleetPath: string | undefined,
  wanted: { readonly user?: string; readonly selfTest?: boolean },
  board: BoardSpec,
): { provisioning: Provisioning; warnings: string[] } {
  const fleet = fleetPath === undefined ? undefined : readFleetFor("handset", fleetPath);
  const user = fleet && wanted.user !== undefined ? userNamed(fleet, wanted.user) : undefined;
  if (wanted.selfTest) return { provisioning: { wifi: fleet?.wifi }, warnings: [] };
  if (!fleet || !user) throw new InputError("Give a fleet file and --user NAME, or --self-test.");
  return { warnings: checkFit(fleet, user, board), provisioning: provisioningFor(fleet, user) };
}

/** Throws if the handset could not work. Returns warnings of what would not. */
export function checkFit(fleet: Fleet, user: User, board: BoardSpec): string[] {
  const who = quote(user.name);
  const groups = [...fleet.groups.values()].filter((group) => group.members.includes(user));
  if (user.radio !== "handset") throw new InputError(`${who} has an LMR radio, not a handset.`);
  if (user.audio === "full-duplex" && !board.fullDuplex) {
    throw new InputError(`${who} has full-duplex audio, but the ${board.title} is half-duplex.`);
  }
  if (groups.length > MAX_GROUPS_PER_HANDSET) {
    throw new InputError(
      `${who} is in ${groups.length} groups, and a handset holds ${MAX_GROUPS_PER_HANDSET}.`,
    );
  }
  if (fleet.wifi && fleet.server && isLoopback(fleet.server.address)) {
    throw new InputError(
      `The fleet's server is ${fleet.server.address}, which on a handset is the handset itself. ` +
        "Give the address that the server has on the Wi-Fi network.",
    );
  }
  return [...boardWarnings(user, board), ...serviceWarnings(fleet, user, groups)];
}

function boardWarnings(user: User, board: BoardSpec): string[] {
  const who = quote(user.name);
  const known = BOARD_NAMES.find((name) => name === board.name);
  const hasMenu = known === undefined || modelOf(known).screen !== undefined;
  const onlyPeril = user.mayDeclare.length > 0 && !user.mayDeclare.includes("emergency");
  return [
    user.board !== undefined &&
      user.board !== board.name &&
      `${who} has board ${user.board} in the fleet, so its scenarios have not tried the ${board.title}.`,
    !hasMenu &&
      onlyPeril &&
      `${who} may declare only imminent peril, and that takes a board with a menu.`,
    !hasMenu &&
      user.mayChooseOverriding &&
      `${who} may choose the overriding talker, but that takes a board with a menu.`,
  ].filter((warning) => warning !== false);
}

function serviceWarnings(fleet: Fleet, user: User, groups: readonly Group[]): string[] {
  const who = quote(user.name);
  const lacking = (["wifi", "server"] as const).filter((key) => !fleet[key]);
  const onNetwork = groups.filter((group) => group.mode === "on-network");
  if (lacking.length === 0) {
    return [...(groups.length > 0 ? [] : [`${who} is in no group.`]), ...longIdWarnings(fleet)];
  }
  const cause = `The fleet has no ${listOf(lacking, "and").replace("and", "and no")}`;
  if (onNetwork.length === groups.length) {
    throw new InputError(
      `${cause}, and ${who} is in no off-network group, so the handset would have no service. ` +
        'A fleet on a network has wifi: { ssid: "NAME" } and server: ADDRESS.',
    );
  }
  const names = onNetwork.map((group) => quote(group.name));
  return names.length === 0 ? [] : [`${cause}, so ${listOf(names, "and")} will have no service.`];
}

function longIdWarnings({ users, groups }: Fleet): string[] {
  const long = [...users.values(), ...groups.values()]
    .filter(({ uri }) => Buffer.byteLength(uri) > MAX_CALLABLE_ID_BYTES)
    .map(({ name }) => quote(name));
  if (long.length === 0) return [];
  return [
    `Calls with ${listOf(long, "or")} may not reach the handset: an MCPTT ID of over ` +
      `${MAX_CALLABLE_ID_BYTES} bytes can make a call's first packet too large for it.`,
  ];
}
