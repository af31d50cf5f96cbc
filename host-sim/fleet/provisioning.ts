import anyAscii from "any-ascii";
import type { Provisioning, Spelling } from "../../hal/provisioning.js";
import type { Fleet, User } from "./fleet.js";
import { settingsFor } from "./handset-settings.js";

/** Each takes some 13 bytes of a handset's flash. */
const MAX_SPELT_LETTERS = 2000;

/** All that one user's handset is told. Without Wi-Fi there is no way to a server. */
export function provisioningFor(
  fleet: Fleet,
  user: User,
  spelling = spellingOf(fleet),
): Required<Pick<Provisioning, "settings">> & Provisioning {
  return {
    settings: settingsFor(fleet, user, fleet.wifi && fleet.server),
    wifi: fleet.wifi,
    fullDuplex: user.audio === "full-duplex",
    ...(user.batteryGauge && { batteryGauge: true }),
    spelling,
  };
}

export function spellingOf({ users, groups }: Fleet): Spelling {
  const names = [...groups.keys(), ...users.keys()];
  const letters = [...new Set(names.join("").replace(/[ -~]+/g, ""))]
    .slice(0, MAX_SPELT_LETTERS)
    .sort((a, b) => (a.codePointAt(0) as number) - (b.codePointAt(0) as number));
  return { letters, ascii: letters.map((letter) => anyAscii(letter)) };
}
