import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Alarm } from "../../../hal/ports/clock.js";
import type { Link, Socket } from "../../../hal/ports/link.js";
import { OFF_NETWORK_TIMERS } from "../../floor/off-network/timers.js";
import { type CallType, mayDeclare } from "../../floor/rank.js";
import { timersFrom } from "../../floor/timers.js";
import type { OffNetworkGroup, Settings } from "../../settings.js";
import {
  CALL_CONTROL_PORT,
  type CallMessage,
  decodeCallMessage,
  encodeCallMessage,
  timingIn,
} from "../../wire/off-network-call.js";
import { isGreeting, SrtpGroup } from "../../wire/srtp-group.js";
import { itemWithUri } from "../../wire/stored-settings.js";
import type { CallEvents, Urgency } from "../call.js";
import type { Drops } from "../drops.js";
import { type GroupProtection, groupProtection } from "../keys.js";
import { announcedChannel, channelOf, freshSsrc, sdpOf } from "./channel.js";
import { DirectCall, type Selection } from "./direct-call.js";
import { GroupCall } from "./group-call.js";
import { LinkPace } from "./link-pace.js";
import { RollCall } from "./roll-call.js";
import { ownTerms, termsIn } from "./voice-terms.js";

/** One selection of a group: its keys, its call control socket, and a call while the link is up. */
export class Membership implements Selection {
  readonly group: OffNetworkGroup;
  readonly settings: Settings;
  readonly link: Link;
  readonly protection: GroupProtection;
  readonly events: CallEvents;
  readonly drops: Drops;
  call: DirectCall | undefined;
  callType: CallType = "normal";
  raised: Urgency | undefined;
  readonly #ports: NetworkPorts;
  readonly #alarm: Alarm;
  readonly #socket: Socket;
  readonly #control: GroupCall;
  readonly #rollCall: RollCall;
  /** New with each call, since the link may be another. */
  #pace = new LinkPace(0);
  /** News of the call has been refused, because its sender had not shown that it is there. */
  #hasMissedNews = false;
  /** The SDP that `call` is tuned to. */
  #sdp: string;

  constructor(
    ports: NetworkPorts,
    settings: Settings,
    group: OffNetworkGroup,
    events: CallEvents,
    alarm: Alarm,
    drops: Drops,
  ) {
    const { link, random, crypto, clock } = ports;
    this.#rollCall = new RollCall(clock, {
      send: (packet) => this.#broadcast(packet),
      changed: () => this.#arm(),
    });
    this.group = group;
    this.settings = settings;
    this.link = link;
    this.protection = groupProtection(crypto, random, group.key, group.uri, this.#rollCall);
    this.events = events;
    this.drops = drops;
    this.#ports = ports;
    this.#alarm = alarm;
    this.#sdp = sdpOf(group, ownTerms(settings));
    this.#socket = link.open(CALL_CONTROL_PORT, (bytes, from) => this.#receive(bytes, from));
    this.#socket.join(group.multicastAddress);
    const timers = timersFrom(OFF_NETWORK_TIMERS, settings.timers);
    const userId = settings.self.uri;
    const send = (message: CallMessage): void => this.#send(message);
    this.#control = new GroupCall({
      groupId: group.uri,
      userId,
      sdp: this.#sdp,
      timers,
      random,
      send,
    });
  }

  get roundTripMs(): number {
    return this.#pace.roundTripMs;
  }

  /** Its packet numbers will run out, so the group must be selected anew. */
  get isSpent(): boolean {
    return this.protection.encrypted && this.#rollCall.isSpent;
  }

  /** A call ends with the link, so that nobody talks on unheard. A new address alone leaves it. */
  followLink(): void {
    if (this.link.address() === undefined) {
      this.call?.close();
      this.call = undefined;
    } else {
      if (this.call === undefined) this.#newCall();
      this.#control.probe(this.#ports.clock.nowMs());
    }
    this.#followCall();
  }

  want(callType: CallType): void {
    const isAllowed = this.group.rules.callTypes.includes(callType);
    this.#control.want(isAllowed ? callType : "normal", this.#ports.clock.nowMs());
    this.#followCall();
  }

  tick(): void {
    const nowMs = this.#ports.clock.nowMs();
    if (nowMs >= this.#rollCall.deadlineMs) this.#greet();
    if (nowMs >= this.#pace.checkAtMs && this.#pace.check(nowMs)) this.#control.probe(nowMs);
    this.#control.tick(nowMs);
    this.#followCall();
  }

  /** An emergency that this user began goes with the user. */
  leave(): void {
    this.#control.want("normal", this.#ports.clock.nowMs());
    this.#alarm.set(Infinity);
    this.#socket.close();
    this.call?.close();
  }

  voice(packet: Uint8Array): void {
    if (this.#pace.voice(this.#ports.clock.nowMs())) this.#probe();
    this.events.voice(packet);
  }

  collided(): void {
    this.call?.close();
    this.#newCall();
    this.events.changed();
  }

  #newCall(): void {
    const channel = channelOf(this.group);
    this.call = new DirectCall(this, freshSsrc(channel, this.#ports.random), channel);
    this.#pace = new LinkPace(this.call.ssrc);
    this.#tune();
  }

  #tune(): void {
    this.call?.agree(termsIn(this.#sdp, ownTerms(this.settings)));
    try {
      this.call?.tune(announcedChannel(this.group, this.#sdp) ?? channelOf(this.group));
    } catch {
      // Something else on this handset has a port that the call's originator chose.
      this.drops.unacceptable++;
      this.call?.tune(channelOf(this.group));
    }
  }

  #probe(): void {
    this.#control.probe(this.#ports.clock.nowMs());
    this.#arm();
  }

  #greet(): void {
    if (this.protection instanceof SrtpGroup) this.#rollCall.greet(this.protection);
  }

  /** A greeting that is owed goes first, so that the message is believed. */
  #send(message: CallMessage): void {
    const isTimed = message.type === "probe" || message.type === "announcement";
    const timing = isTimed ? this.#pace.timingFor(message, this.#ports.clock.nowMs()) : undefined;
    this.#greet();
    this.#broadcast(this.protection.sealControl(encodeCallMessage(message, timing)));
  }

  #broadcast(packet: Uint8Array): void {
    this.#socket.send(packet, { address: this.group.multicastAddress, port: CALL_CONTROL_PORT });
  }

  #receiveGreeting(protection: SrtpGroup, bytes: Uint8Array): void {
    if (!this.#rollCall.receive(protection, bytes) || !this.#hasMissedNews) return;
    this.#hasMissedNews = false;
    this.#probe();
  }

  /** A probe changes nothing, and a newcomer has to be answered before it can have greeted. */
  #mayBeOld(clear: Uint8Array): boolean {
    const isProbe = decodeCallMessage(clear)?.type === "probe";
    this.#hasMissedNews ||= !isProbe;
    return isProbe;
  }

  #receive(bytes: Uint8Array, from: string): void {
    if (from === this.link.address()) return;
    const { protection } = this;
    if (protection instanceof SrtpGroup && isGreeting(bytes)) {
      this.#receiveGreeting(protection, bytes);
      return;
    }
    const clear = protection.openControl(bytes, (doubted) => this.#mayBeOld(doubted));
    const message = clear && decodeCallMessage(clear);
    if (message === undefined || !this.#isAcceptable(message)) {
      if (message === undefined) this.drops.unreadable(clear);
      else this.drops.unacceptable++;
      return;
    }
    const nowMs = this.#ports.clock.nowMs();
    const timing = timingIn(clear as Uint8Array);
    this.#control.receive(message, nowMs);
    if (timing && this.#pace.receive(message, timing, nowMs)) this.#control.speakUp(nowMs);
    this.#followCall();
  }

  #isAcceptable(message: CallMessage): boolean {
    const { group } = this;
    if (message.groupId !== group.uri) return false;
    if (message.type === "probe" || message.type === "accept") return true;
    const isMember = (uri: string): boolean => itemWithUri(group.members, uri) !== undefined;
    if (!isMember(message.originator) || !isMember(message.changedBy)) return false;
    if (message.type !== "announcement") return true;
    const isJoinable = message.sdp === this.#sdp || announcedChannel(group, message.sdp);
    const { callType, changedBy } = message;
    const changer = itemWithUri(group.members, changedBy);
    const hasRight = changer !== undefined && mayDeclare(changer, callType);
    return Boolean(isJoinable) && hasRight && group.rules.callTypes.includes(callType);
  }

  #arm(): void {
    const dueMs = Math.min(
      this.#control.deadlineMs,
      this.#rollCall.deadlineMs,
      this.#pace.checkAtMs,
    );
    this.#alarm.set(this.call === undefined ? Infinity : dueMs);
  }

  #followCall(): void {
    const { sdp = this.#sdp, callType = "normal", changedBy: uri } = this.#control.call ?? {};
    this.#arm();
    if (sdp !== this.#sdp) {
      this.#sdp = sdp;
      this.#tune();
    }
    const isOthers = callType !== "normal" && uri !== this.settings.self.uri;
    if (callType === this.callType && this.raised?.uri === (isOthers ? uri : undefined)) return;
    this.callType = callType;
    this.raised = isOthers ? { callType, uri } : undefined;
    this.events.changed();
  }
}
