// What each handset should have.
import { SETTINGS_VERSION } from "../../../src/wire/stored-settings.js";
import type { Offer, Report } from "../../../src/wire/update-packet.js";
import { InputError } from "../../files/input-error.js";
import { BOARD_NAMES, misfitOf } from "../../fleet/board-models.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import { packSettings } from "../../fleet/pack-settings.js";
import { provisioningFor } from "../../fleet/provisioning.js";
import { digestOfPacked } from "../../sockets/settings-flash.js";

export interface Parcel extends Offer {
  readonly bytes: Uint8Array;
}

export interface FirmwareParcel extends Parcel {
  readonly version: string;
}

/** The firmware for a board, if there is any. */
export type FirmwareFor = (board: string) => FirmwareParcel | undefined;

/** The settings of this user, or why that handset must not be given them. */
export function settingsParcel(fleet: Fleet, user: User, report: Report): Parcel | string {
  if (report.form < SETTINGS_VERSION) return "its firmware is too old to read them";
  // A handset on the desktop is told of its server by whoever starts it.
  if (report.board !== undefined && !(fleet.wifi && fleet.server)) {
    return "the fleet lacks wifi or server, so the handset would never reach a server again";
  }
  const misfit = misfitOf({ ...user, board: BOARD_NAMES.find((name) => name === report.board) });
  if (misfit !== undefined) return `the user ${misfit}`;
  try {
    const bytes = packSettings(provisioningFor(fleet, user));
    return { id: Buffer.from(digestOfPacked(bytes)).toString("hex"), length: bytes.length, bytes };
  } catch (error) {
    if (error instanceof InputError) return "they do not fit its flash";
    throw error;
  }
}
