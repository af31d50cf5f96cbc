import type { Board } from "../hal/ports/board.js";
import type { CallEvents, CallFailure } from "./call/call.js";
import { DirectCalls } from "./call/off-network/direct-calls.js";
import { NetworkCalls } from "./call/on-network/network-calls.js";
import { ChoiceStore } from "./choice-store.js";
import type { Command } from "./command.js";
import { DeferredSave } from "./deferred-save.js";
import { Doze } from "./doze.js";
import { isBusyFor, mayBeRecalled, mustListen, showsEmergency } from "./emergency.js";
import type { Hear } from "./floor/hearing.js";
import { type CallType, mayDeclare } from "./floor/rank.js";
import { Logbook } from "./logbook.js";
import { machineFor } from "./machine-for.js";
import { type GroupSettings, type Settings, startingGroup } from "./settings.js";
import { SettingsStore } from "./settings-store.js";
import { Transceiver } from "./transceiver.js";
import { Turns } from "./turns.js";
import { volumeLabel } from "./ui/menu.js";
import { Panel } from "./ui/panel.js";
import { CALL_FAILURES } from "./ui/screen.js";
import { hasCallEnded, isAtRest, type Status } from "./ui/status.js";
import { leaveResumed, takeResumed } from "./update/resume.js";
import { Updater } from "./update/updater.js";
import { Voice } from "./voice/voice.js";
import { DEFAULT_VOLUME, MAX_VOLUME } from "./voice/volume.js";

/** The length of the tone with which a private call ends. */
const CALL_ENDED_MS = 320;

/**
 * The whole firmware. Making one powers it on; from then on the board's events drive it. An event
 * only changes state, and `#update` then brings the floor, the voice path and the panel into line.
 */
export class Handset {
  readonly #board: Board;
  readonly #settings: Settings;
  readonly #turns = new Turns(() => this.#update());
  readonly #store: ChoiceStore;
  readonly #saving: DeferredSave;
  readonly #voice: Voice;
  readonly #transceiver: Transceiver;
  readonly #network: NetworkCalls;
  readonly #direct: DirectCalls;
  readonly #panel: Panel;
  readonly #logbook: Logbook | undefined;
  readonly #updater: Updater | undefined;
  readonly #doze: Doze | undefined;
  #group: GroupSettings | undefined;
  #volume = DEFAULT_VOLUME;
  #callType: CallType = "normal";
  #overridingOnly = false;
  /** Whether the off-network call is the one that counts. */
  #isDirect = false;
  /** A private call that has failed, of which the user has yet to be told. */
  #failure: CallFailure | undefined;
  /** Why this handset has left a private call, until the next pass. */
  #leftFor: "hang-up" | "emergency" | undefined;
  #shown: Status;

  /** `stored` is where `settings` came from. */
  constructor(
    board: Board,
    settings: Settings,
    stored: SettingsStore | undefined = board.flash && new SettingsStore(board.flash, board.crypto),
  ) {
    const turns = this.#turns;
    const ports = turns.around(board);
    this.#board = board;
    this.#settings = settings;
    this.#store = new ChoiceStore(board.storage);
    const stir = (): void => this.#doze?.stir();
    this.#voice = new Voice(board, settings.voice?.level === "auto", stir);
    this.#transceiver = new Transceiver(board.clock, this.#voice, () => turns.changed());
    this.#network = new NetworkCalls(
      { ...ports, fullDuplex: board.audio.fullDuplex },
      settings,
      this.#eventsOf(false),
    );
    this.#direct = new DirectCalls(ports, settings, this.#eventsOf(true));
    const logged = { network: this.#network, direct: this.#direct, voice: this.#voice };
    this.#logbook = board.log && new Logbook(board.log, board, settings, logged);
    this.#shown = this.#status();
    this.#panel = new Panel(board, settings, this.#shown, {
      touched: stir,
      ptt: (down) => turns.run(() => this.#ptt(down)),
      perform: (command) => this.perform(command),
      alert: (alert) => this.#voice.alert(alert),
      lowBattery: (percent) => turns.run(() => this.#network.reportBattery(percent)),
    });
    const isSilent = (): boolean => this.#voice.isSilent;
    this.#saving = new DeferredSave(board.clock, isSilent, () => this.#save());
    const isInUse = (): boolean => !isSilent() || this.#panel.isInUse;
    if (settings.power === "saving") this.#doze = new Doze(board, this.#network.rota, isInUse);
    const saved = this.#store.saved;
    this.#setVolume(saved?.volume ?? DEFAULT_VOLUME);
    this.#declare(saved?.callType ?? "normal");
    this.#select(startingGroup(settings, saved?.group));
    this.#updater = stored && board.restart && this.#startUpdater(stored);
    turns.start();
    if (this.#store.tooNew) this.#panel.notify("Settings too new");
  }

  /** Datagrams dropped as malformed, forged, replayed or from a stranger. */
  get dropped(): number {
    return this.#network.dropped + this.#direct.dropped;
  }

  perform(command: Command): void {
    this.#doze?.stir();
    this.#turns.run(() => this.#perform(command));
  }

  #startUpdater(stored: SettingsStore): Updater {
    const [board, network, { lock }] = [this.#board, this.#network, this.#panel];
    const resumed = takeResumed(board.storage);
    lock.isOn = resumed.isLocked;
    this.#perform({ do: "choose", overridingOnly: resumed.overridingOnly });
    return new Updater(board, this.#settings.key, stored, network, {
      isQuiet: () => isAtRest(this.#shown) && this.#voice.isSilent && !this.#panel.isInMenu,
      isUrgent: () => {
        const { service, callType, raised } = this.#shown;
        return service === "ready" && (callType !== "normal" || raised !== undefined);
      },
      restart: () => {
        // The group that it started in may not be the first any more.
        this.#save();
        leaveResumed(board.storage, { isLocked: lock.isOn, overridingOnly: this.#overridingOnly });
        board.restart?.();
      },
    });
  }

  #perform(command: Command): void {
    switch (command.do) {
      case "select":
        this.#select(this.#groupNamed(command.group) ?? this.#group);
        this.#saving.ask();
        break;
      case "volume":
        this.#setVolume(command.level);
        this.#panel.notify(volumeLabel(this.#volume));
        this.#saving.ask();
        break;
      case "choose":
        this.#overridingOnly = command.overridingOnly && this.#settings.mayChooseOverriding;
        break;
      case "callType":
        this.#declare(command.callType);
        this.#save();
        break;
      case "call":
        if (mustListen(this.#status())) {
          this.#failure = "group-emergency";
          break;
        }
        // The screen is about to name the callee, so the group must get no more of this press.
        this.#transceiver.release();
        this.#network.dial(command.user);
        break;
      case "hangUp":
        this.#leave("hang-up");
        break;
    }
  }

  #declare(callType: CallType): void {
    if (callType === this.#callType) return;
    if (!mayDeclare(this.#settings.self, callType)) {
      this.#voice.alert("refused");
      this.#panel.notify("Not allowed");
      return;
    }
    this.#callType = callType;
    this.#transceiver.setCallType(callType);
    this.#network.setCallType(callType);
    this.#direct.setCallType(callType);
  }

  #leave(reason: "hang-up" | "emergency"): void {
    this.#leftFor = reason;
    this.#network.hangUp();
  }

  #emergencyIn(groupUri: string): void {
    if (groupUri === this.#group?.uri && mayBeRecalled(this.#status())) this.#leave("emergency");
  }

  #eventsOf(direct: boolean): CallEvents {
    const turns = this.#turns;
    // The packet that completes a call's set-up is also that call's first.
    return {
      changed: () => turns.changed(),
      floor: (message) => {
        if (turns.passOwed) this.#followCall();
        const group = direct && !this.#isDirect ? this.#group : undefined;
        if (group?.mode === "off-network" && showsEmergency(message, group)) {
          this.#emergencyIn(group.uri);
          // The message that brings the user back also names the talker.
          this.#followCall();
        }
        if (direct === this.#isDirect) this.#transceiver.receiveFloor(message);
      },
      voice: (packet) => {
        if (turns.passOwed) this.#followCall();
        if (direct === this.#isDirect) this.#transceiver.receiveVoice(packet);
      },
      failed: (failure) => {
        this.#failure = failure;
        turns.changed();
      },
      isInDirectTalk: () => this.#isDirect && !this.#voice.isSilent,
      isBusy: (callType) => isBusyFor(callType, this.#status()),
      emergencyIn: (groupUri) => this.#emergencyIn(groupUri),
    };
  }

  #select(group: GroupSettings | undefined): void {
    if (group?.name === this.#group?.name) return;
    // The floor machine says its goodbye while the old group's sockets are still open.
    if (this.#transceiver.call?.kind === "group") this.#transceiver.attach(undefined, undefined);
    this.#group = group;
    this.#network.select(group?.mode === "on-network" ? group : undefined);
    this.#direct.select(group?.mode === "off-network" ? group : undefined);
  }

  /** The one pass that follows every change. */
  #update(): void {
    this.#followCall();
    const before = this.#shown;
    const status = this.#status();
    this.#shown = status;
    this.#doze?.follow(status);
    this.#panel.show(status);
    this.#logbook?.follow(status);
    this.#updater?.follow();
    this.#board.link.setBusy?.(!isAtRest(status));
    if (this.#leftFor === "emergency") this.#panel.notify(CALL_FAILURES["group-emergency"]);
    // A press made as the call ended was meant for that call.
    if (hasCallEnded(before, status) && this.#leftFor !== "hang-up")
      this.#transceiver.holdPresses(CALL_ENDED_MS);
    this.#leftFor = undefined;
    if (status.calling !== undefined && mustListen(status)) {
      this.#network.hangUp();
      this.#failure = "group-emergency";
    }
    if (this.#failure !== undefined) {
      this.#voice.alert("denied");
      this.#panel.notify(CALL_FAILURES[this.#failure]);
      this.#failure = undefined;
    }
    const wentUnanswered =
      status.request.state === "no-answer" && before.request.state !== "no-answer";
    if (wentUnanswered && !status.offNetwork) this.#network.check();
  }

  /** Brings the floor and the voice path into line with call control. */
  #followCall(): void {
    // A private call goes through the server even while an off-network group is selected.
    const networkCall = this.#network.call;
    const isAway = networkCall !== undefined || this.#network.hasPrivateCall;
    this.#isDirect = this.#group?.mode === "off-network" && !isAway;
    const call = this.#isDirect ? this.#direct.call : networkCall;
    const transceiver = this.#transceiver;
    if (call !== transceiver.call) {
      const nowMs = this.#board.clock.nowMs();
      const machine = call && machineFor(call, this.#group, this.#settings, transceiver, nowMs);
      transceiver.attach(call, machine);
    }
    transceiver.setHear(this.#hear());
  }

  #hear(): Hear {
    const kind = this.#transceiver.call?.kind;
    if (kind === "monitor") return "overridden";
    if (this.#overridingOnly) return "overriding";
    return kind === "group" && this.#group?.mode === "on-network" ? this.#group.hear : "both";
  }

  #ptt(down: boolean): void {
    if (!down) {
      this.#transceiver.release();
      return;
    }
    const { service, calling, call } = this.#status();
    const monitoring = call?.kind === "monitor";
    const groupUri = service === "ready" ? this.#group?.uri : undefined;
    this.#transceiver.press(this.#callType, calling ?? (call && !monitoring ? call.uri : groupUri));
    // A discreet listener who presses wants the group, and may need it urgently.
    if (monitoring) this.#network.hangUp();
    this.#network.talk();
  }

  #status(): Status {
    const offNetwork = this.#isDirect;
    const network = this.#network;
    const calls = offNetwork ? this.#direct : network;
    const { call } = this.#transceiver;
    const group = this.#group;
    const key = offNetwork && group?.mode === "off-network" ? group.key : this.#settings.key;
    return {
      ...this.#transceiver.status,
      service: calls.service,
      call,
      calling: network.calling,
      hasPrivateCall: network.hasPrivateCall,
      standby: network.standby,
      names: this.#settings.names,
      group: group?.name,
      offNetwork,
      encrypted: call?.encrypted ?? key !== undefined,
      callType: this.#callType,
      raised: calls.raised,
      overridingOnly: this.#overridingOnly,
      volume: this.#volume,
    };
  }

  #groupNamed(name: string | undefined): GroupSettings | undefined {
    return this.#settings.groups.find((group) => group.name === name);
  }

  #setVolume(level: number): void {
    this.#volume = Math.max(0, Math.min(level, MAX_VOLUME));
    this.#voice.setVolume(this.#volume);
  }

  #save(): void {
    const saved = this.#store.save({
      volume: this.#volume,
      callType: this.#callType,
      group: this.#group?.name ?? "",
    });
    if (!saved) this.#panel.notify("Not saved");
  }
}
