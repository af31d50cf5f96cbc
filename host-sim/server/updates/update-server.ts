import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import type { Endpoint } from "../../../hal/ports/link.js";
import {
  type Kind,
  type Offer,
  PIECE_BYTES,
  type Report,
} from "../../../src/wire/update-packet.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import type { ServerLog, UpdateState } from "../events.js";
import { type FirmwareFor, type FirmwareParcel, type Parcel, settingsParcel } from "./offers.js";
import { reportIn } from "./report.js";
import { type Arrival, type Peer, type Send, Sessions } from "./sessions.js";

/** Each takes up to 0.8 Mbit/s of the air that calls need. */
const MAX_FIRMWARE_FETCHES = 2;
/** A handset that has asked for no piece for this long has given up its place. */
const FETCH_LAPSE_MS = 5000;
/** Each nudge leads to packing a user's settings, so they are spread out, and repeated a few times. */
const NUDGES_AT_ONCE = 5;
const BETWEEN_NUDGES_MS = 50;
const NUDGE_AGAIN_MS = 2000;
const MAX_NUDGES = 4;

/** The last that a handset said of itself. */
export interface Heard {
  readonly report: Report;
  readonly atMs: number;
  /** Whether it has the settings that the fleet gave it then. */
  readonly hasSettings: boolean;
}

interface Known {
  heard: Heard;
  /** Of the settings that it should have, until the fleet changes. */
  settingsId?: string;
  /** Kept only while the handset lacks them. */
  settings?: Parcel;
  /** What was last logged of each kind. */
  readonly logged: Partial<Record<Kind, string>>;
}

/** Tells each handset that has a key what it should have, and hands that out piece by piece. */
export class UpdateServer {
  firmwareFor: FirmwareFor = () => undefined;
  onReport: ((user: User, source: Endpoint) => void) | undefined;
  readonly #clock: Clock;
  readonly #fleet: Fleet;
  readonly #log: ServerLog;
  readonly #sessions: Sessions;
  readonly #alarm: Alarm;
  readonly #known = new WeakMap<Peer, Known>();
  /** When each that fetches firmware last asked. */
  readonly #fetching = new Map<Peer, number>();
  /** Those that have not asked for news since a change, the one due first at the front. */
  readonly #toNudge = new Map<Peer, { readonly atMs: number; readonly count: number }>();

  constructor(ports: NetworkPorts, fleet: Fleet, send: Send, log: ServerLog) {
    this.#clock = ports.clock;
    this.#fleet = fleet;
    this.#log = log;
    this.#sessions = new Sessions(ports, fleet, send);
    this.#alarm = ports.clock.alarm(() => this.#nudge());
  }

  /** Of each handset that has reported since the server started. */
  get heard(): Map<User, Heard> {
    const all = new Map<User, Heard>();
    for (const peer of this.#sessions.peers) {
      const known = this.#known.get(peer);
      if (known) all.set(peer.user, known.heard);
    }
    return all;
  }

  /** The fleet or the firmware on offer has changed. */
  refresh(): void {
    this.#sessions.refresh();
    this.#toNudge.clear();
    for (const peer of this.#sessions.peers) {
      const known = this.#known.get(peer);
      if (!known) continue;
      known.settingsId = known.settings = undefined;
      this.#toNudge.set(peer, { atMs: 0, count: 0 });
    }
    this.#nudge();
  }

  close(): void {
    this.#alarm.set(Infinity);
  }

  /** False if it was dropped. */
  receive(bytes: Uint8Array, source: Endpoint): boolean {
    const arrival = this.#sessions.open(bytes, source);
    if (typeof arrival !== "object") return arrival !== undefined;
    const { ask, id, offset, report } = arrival.fields;
    if (ask === "news") {
      this.onReport?.(arrival.peer.user, source);
      return this.#tellNews(arrival, reportIn(report));
    }
    const isPiece = (ask === "settings" || ask === "firmware") && Number.isInteger(offset);
    if (isPiece) this.#givePiece(arrival, ask, id, Math.max(offset as number, 0));
    return isPiece;
  }

  #tellNews({ peer, answer }: Arrival, report: Report | undefined): boolean {
    if (!report) return false;
    const heard = { report, atMs: this.#clock.nowMs(), hasSettings: true };
    const known = this.#known.get(peer) ?? { heard, logged: {} };
    this.#known.set(peer, known);
    this.#toNudge.delete(peer);
    const settings = this.#settingsFor(peer, known, report);
    known.heard = { ...heard, hasSettings: known.settingsId === report.settings };
    const firmware = this.#newFirmwareFor(report);
    if (firmware && firmware.length > (report.slotBytes ?? 0)) {
      this.#tell(peer, "firmware", "withheld", firmware, "it does not fit the handset's slot");
    } else if (firmware) {
      this.#tell(
        peer,
        "firmware",
        report.failedFirmware === firmware.id ? "failed" : "offered",
        firmware,
      );
    } else if (report.version !== undefined) {
      this.#tell(peer, "firmware", "in-use", { id: report.version, version: report.version });
    }
    answer({ settings: offerOf(settings), firmware: offerOf(firmware) });
    return true;
  }

  /** Undefined if it has them, or is not to have them. */
  #settingsFor(peer: Peer, known: Known, report: Report): Parcel | undefined {
    if (known.settingsId !== report.settings) {
      const parcel = known.settings ?? settingsParcel(this.#fleet, peer.user, report);
      if (typeof parcel === "string") {
        this.#tell(peer, "settings", "withheld", { id: parcel }, parcel);
        return undefined;
      }
      [known.settingsId, known.settings] = [parcel.id, parcel];
      if (parcel.id !== report.settings) {
        this.#tell(
          peer,
          "settings",
          report.failedSettings === parcel.id ? "failed" : "offered",
          parcel,
        );
        return parcel;
      }
    }
    known.settings = undefined;
    // A handset that has always had the right settings is no news.
    if (known.logged.settings) this.#tell(peer, "settings", "in-use", { id: report.settings });
    return undefined;
  }

  #newFirmwareFor({ board, version }: Report): FirmwareParcel | undefined {
    const parcel = board === undefined ? undefined : this.firmwareFor(board);
    return parcel?.version === version ? undefined : parcel;
  }

  #givePiece({ peer, answer }: Arrival, kind: Kind, id: unknown, offset: number): void {
    const known = this.#known.get(peer);
    const parcel =
      kind === "settings" ? known?.settings : known && this.#newFirmwareFor(known.heard.report);
    if (!parcel || parcel.id !== id) answer({});
    else if (kind === "firmware" && !this.#hasPlace(peer)) answer({ later: true });
    else {
      if (offset + PIECE_BYTES >= parcel.length) this.#fetching.delete(peer);
      answer({}, parcel.bytes.subarray(offset, offset + PIECE_BYTES));
    }
  }

  #hasPlace(peer: Peer): boolean {
    const nowMs = this.#clock.nowMs();
    for (const [other, atMs] of this.#fetching) {
      if (other === peer || nowMs - atMs > FETCH_LAPSE_MS) this.#fetching.delete(other);
    }
    if (this.#fetching.size < MAX_FIRMWARE_FETCHES) this.#fetching.set(peer, nowMs);
    return this.#fetching.has(peer);
  }

  #nudge(): void {
    const nowMs = this.#clock.nowMs();
    let left = NUDGES_AT_ONCE;
    for (const [peer, { atMs, count }] of this.#toNudge) {
      if (atMs > nowMs || left-- === 0) {
        this.#alarm.set(Math.max(atMs, nowMs + BETWEEN_NUDGES_MS));
        return;
      }
      if (peer.session) this.#sessions.tell(peer.session, {});
      this.#toNudge.delete(peer);
      if (count + 1 < MAX_NUDGES) {
        this.#toNudge.set(peer, { atMs: nowMs + NUDGE_AGAIN_MS, count: count + 1 });
      }
    }
  }

  /** Logs it, unless it is what was last logged. */
  #tell(
    peer: Peer,
    what: Kind,
    state: UpdateState,
    { id, version }: { readonly id: string; readonly version?: string },
    reason?: string,
  ): void {
    const { logged } = this.#known.get(peer) as Known;
    if (logged[what] === `${state} ${id}`) return;
    logged[what] = `${state} ${id}`;
    const details = { ...(version && { version }), ...(reason && { reason }) };
    this.#log({ type: "update", user: peer.user.name, what, state, ...details });
  }
}

function offerOf(parcel: Parcel | undefined): Offer | undefined {
  return parcel && { id: parcel.id, length: parcel.length };
}
