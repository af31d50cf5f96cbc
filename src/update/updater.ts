import type { Board } from "../../hal/ports/board.js";
import type { Alarm } from "../../hal/ports/clock.js";
import type { NetworkCalls } from "../call/on-network/network-calls.js";
import type { SettingsStore } from "../settings-store.js";
import { SETTINGS_VERSION } from "../wire/stored-settings.js";
import { fromHex } from "../wire/text.js";
import { type Offer, offerIn, type Report } from "../wire/update-packet.js";
import { Channel } from "./channel.js";
import { FirmwareUpdate } from "./firmware-update.js";
import { SettingsUpdate } from "./settings-update.js";
import { RETRY_AFTER_MS, type Update } from "./update.js";

const LOOK_EVERY_MS = 1000;
/** The server also says when there is news, so this is for the report, and for a word that is lost. */
const NEWS_EVERY_MS = 60_000;
/** A dozing handset reports in its turn, which may come a little early. */
const EARLY_MS = 10_000;
/** A write to flash stalls the audio, and a restart is deaf for seconds. Talk comes in bursts. */
const QUIET_TO_FETCH_MS = 2000;
const QUIET_TO_RESTART_MS = 10_000;
const TRIAL_MS = 60_000;
const BETWEEN_PIECES_MS = 10;
const PAUSE_MS = 15_000;

/** What updates need of the rest of the handset. */
export interface UpdateHost {
  /** Nothing is being said, heard, asked for or chosen. */
  isQuiet(): boolean;
  /** An urgent call type is declared, here or in the call, and there is service for it. */
  isUrgent(): boolean;
  restart(): void;
}

type Network = Pick<NetworkCalls, "agent" | "registered" | "serverEpoch" | "rota">;

/** Keeps the settings and the firmware as the server has them, in the gaps between calls. */
export class Updater {
  readonly #board: Board;
  readonly #key: string | undefined;
  readonly #network: Network;
  readonly #host: UpdateHost;
  readonly #alarm: Alarm;
  readonly #settings: SettingsUpdate;
  readonly #firmware: FirmwareUpdate | undefined;
  /** Settings come first, since they may hold new keys. */
  readonly #updates: readonly Update[];
  readonly #service: { lastAtMs: number | undefined } = { lastAtMs: undefined };
  #channel: Channel | undefined;
  #busyAtMs = 0;
  #wasBusy = false;
  #epoch: number | undefined;
  #newsAtMs = 0;
  #fetchAtMs = 0;
  /** The offer that is being fetched, and how much of it has come. */
  #fetching = "";
  #offset = 0;

  constructor(
    board: Board,
    key: string | undefined,
    store: SettingsStore,
    network: Network,
    host: UpdateHost,
  ) {
    this.#board = board;
    this.#key = key;
    this.#network = network;
    this.#host = host;
    if (network.agent) network.agent.onUpdatePacket = (bytes) => this.#receive(bytes);
    if (network.rota && key !== undefined) {
      network.rota.errand = {
        run: () => this.#reportIfDue(),
        hasFaltered: () => this.#channel?.hasRepeated === true,
      };
    }
    this.#settings = new SettingsUpdate(store);
    this.#firmware = board.firmware && new FirmwareUpdate(board.firmware, board);
    this.#updates = this.#firmware ? [this.#settings, this.#firmware] : [this.#settings];
    this.#alarm = board.clock.alarm(() => this.#look());
    this.#alarm.set(LOOK_EVERY_MS);
    for (const { kind, isOnTrial, failed } of this.#updates) {
      if (isOnTrial) this.#say(`trying new ${kind}`);
      else if (failed) this.#say(`went back to the earlier ${kind}`);
    }
  }

  /** Call it after every change of the handset's state. Returns whether the handset is quiet. */
  follow(): boolean {
    const isBusy = !this.#host.isQuiet();
    if (isBusy || this.#wasBusy) this.#busyAtMs = this.#board.clock.nowMs();
    if (isBusy) this.#channel?.cancel();
    this.#wasBusy = isBusy;
    return !isBusy;
  }

  #receive(bytes: Uint8Array): boolean {
    this.follow();
    return this.#channel?.receive(bytes) ?? false;
  }

  #look(): void {
    const nowMs = this.#board.clock.nowMs();
    this.#alarm.set(nowMs + LOOK_EVERY_MS);
    if (this.#network.registered) this.#service.lastAtMs = nowMs;
    if (!this.follow()) return;
    const quietMs = nowMs - this.#busyAtMs;
    const trial = this.#updates.find(({ isOnTrial }) => isOnTrial);
    if (trial) {
      this.#judge(trial, nowMs, quietMs);
    } else if (quietMs >= QUIET_TO_FETCH_MS && !this.#channel?.isAsking) {
      this.#advance(nowMs, quietMs);
    }
  }

  /** An emergency does not hold up going back: it outlasts a restart, and needs service. */
  #judge(trial: Update, nowMs: number, quietMs: number): void {
    if (trial.hasPassed(nowMs, this.#service)) {
      trial.judge("proven");
      this.#say(`keeping the new ${trial.kind}`);
    } else if (nowMs >= TRIAL_MS && quietMs >= QUIET_TO_FETCH_MS) {
      trial.judge("failed");
      this.#restart(`no service with the new ${trial.kind}`);
    }
  }

  #advance(nowMs: number, quietMs: number): void {
    const epoch = this.#key === undefined ? undefined : this.#network.serverEpoch;
    const waitsItsTurn = this.#network.rota?.isOn && this.#network.registered && this.#newsAtMs > 0;
    const isDue = epoch !== this.#epoch || nowMs >= this.#newsAtMs;
    if (epoch !== undefined && isDue && !waitsItsTurn) {
      this.#askForNews(epoch);
      return;
    }
    const mayRestart = quietMs >= QUIET_TO_RESTART_MS && !this.#host.isUrgent();
    for (const update of this.#updates) {
      if (mayRestart && update.arm(nowMs, this.#service)) {
        this.#restart(`restarting for new ${update.kind}`);
        return;
      }
      const offer = epoch !== undefined && nowMs >= this.#fetchAtMs && update.wanted(nowMs);
      if (offer) {
        this.#askForPiece(update, offer);
        return;
      }
    }
  }

  #reportIfDue(): boolean {
    const epoch = this.#network.serverEpoch;
    const isFree = !this.#channel?.isAsking && !this.#updates.some(({ isOnTrial }) => isOnTrial);
    const isDue = this.#board.clock.nowMs() + EARLY_MS >= this.#newsAtMs;
    if (epoch === undefined || !isFree || !isDue) return false;
    this.#askForNews(epoch);
    return true;
  }

  #askForNews(epoch: number): void {
    this.#open().ask({ ask: "news", report: this.#report() }, (answer) => {
      const nowMs = this.#board.clock.nowMs();
      this.#epoch = epoch;
      this.#newsAtMs = nowMs + NEWS_EVERY_MS;
      if (!answer) return;
      for (const update of this.#updates)
        update.learn(offerIn(answer[update.kind], update.maxBytes));
      // New settings do not wait out a pause that was meant for something else.
      if (answer.settings && this.#settings.wanted()?.id !== this.#fetching) this.#fetchAtMs = 0;
      this.#alarm.set(nowMs);
    });
  }

  #askForPiece(update: Update, offer: Offer): void {
    const { id, length } = offer;
    if (id !== this.#fetching) {
      [this.#fetching, this.#offset] = [id, 0];
      this.#say(`fetching ${length} bytes of ${update.kind}`);
    }
    const offset = this.#offset;
    this.#open().ask({ ask: update.kind, id, offset }, (answer, piece) => {
      const nowMs = this.#board.clock.nowMs();
      if (!answer || !piece || answer.later) this.#fetchAtMs = nowMs + PAUSE_MS;
      else if (piece.length === 0 || offset + piece.length > length) {
        // The offer has gone, and there may be another.
        update.learn(undefined);
        this.#newsAtMs = 0;
      } else if (update.write(offer, offset, piece)) {
        this.#offset += piece.length;
        if (this.#offset === length) this.#fetching = "";
        this.#alarm.set(nowMs + BETWEEN_PIECES_MS);
      } else {
        this.#say(`the new ${update.kind} could not be stored`);
        [this.#offset, this.#fetchAtMs] = [0, nowMs + RETRY_AFTER_MS];
      }
    });
  }

  #report(): Report {
    const { firmware, battery, link } = this.#board;
    return {
      settings: this.#settings.inUse,
      form: SETTINGS_VERSION,
      board: firmware?.board,
      version: firmware?.version,
      slotBytes: firmware?.slotBytes,
      batteryPercent: battery?.percent(),
      signalDbm: link.signalDbm?.(),
      failedSettings: this.#settings.failed,
      failedFirmware: this.#firmware?.failed,
    };
  }

  #open(): Channel {
    this.#channel ??= new Channel(
      this.#board,
      fromHex(this.#key ?? "") as Uint8Array,
      (bytes) => this.#network.agent?.sendUpdatePacket(bytes),
      () => {
        this.#newsAtMs = 0;
      },
    );
    return this.#channel;
  }

  #restart(why: string): void {
    this.#say(why);
    this.#alarm.set(Infinity);
    this.#host.restart();
  }

  #say(text: string): void {
    this.#board.log?.write(`update: ${text}`);
  }
}
