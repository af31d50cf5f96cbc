// Steps that the simulator takes, though they do nothing, or a flashed handset could not.
import type { Command } from "../../../src/command.js";
import { mayDeclare } from "../../../src/floor/rank.js";
import { quote } from "../../files/words.js";
import { modelOf } from "../../fleet/board-models.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import { settingsFor } from "../../fleet/handset-settings.js";
import type { Action } from "./scenario.js";

const ONLY_HERE = "only the simulator can do this";

export function doubtAbout(action: Action, fleet: Fleet): string | undefined {
  if (action.do === "command")
    return doubtAboutCommand(action.command, fleet.users.get(action.user) as User, fleet);
  if (action.do !== "gateway" && action.do !== "move") return undefined;
  const groups = [...fleet.groups.values()];
  if (
    action.do === "gateway" &&
    !groups.some(({ members }) => members.some(({ radio }) => radio === "lmr"))
  ) {
    return "has no effect: no group has an LMR radio";
  }
  if (action.do === "move" && !groups.some(({ mode }) => mode === "off-network")) {
    return "has no effect: range limits only off-network groups, and there is none";
  }
  return undefined;
}

function doubtAboutCommand(command: Command, user: User, fleet: Fleet): string | undefined {
  const who = quote(user.name);
  if (command.do === "choose" && command.overridingOnly && !user.mayChooseOverriding) {
    return `has no effect: ${who} lacks mayChooseOverriding`;
  }
  if (command.do === "callType" && !fleet.callTypes.includes(command.callType)) {
    return `has no effect: callTypes leaves out ${command.callType}`;
  }
  if (command.do === "callType" && !mayDeclare(user, command.callType)) {
    return `has no effect: mayDeclare of ${who} leaves out ${command.callType}`;
  }
  const { screen, title } = modelOf(user.board);
  const isPeril = command.do === "callType" && command.callType === "imminent-peril";
  if (screen === undefined && (isPeril || command.do === "call" || command.do === "choose")) {
    return `${ONLY_HERE}: it takes a menu, and the ${title} of ${who} has none`;
  }
  if (command.do !== "call") return undefined;
  // With an on-network group, the file may yet be given its server before anything is flashed.
  const isOffNetwork = [...fleet.groups.values()].every(({ mode }) => mode === "off-network");
  if (isOffNetwork && !(fleet.server && fleet.wifi)) {
    return `${ONLY_HERE}: a private call goes through the server, so the fleet needs server and wifi`;
  }
  const { contacts } = settingsFor(fleet, user, undefined);
  if (!user.mayCall || contacts.some((name) => name === command.user)) return undefined;
  return `${ONLY_HERE}: a handset's menu holds ${contacts.length} names, those of its groups first, and ${quote(command.user)} is not among those of ${who}`;
}
