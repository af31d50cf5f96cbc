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
} from "../../wire/off-network-call.js";
import { itemWithUri } from "../../wire/stored-settings.js";
import type { CallEvents, Urgency } from "../call.js";
import type { Drops } from "../drops.js";
import { type GroupProtection, groupProtection } from "../keys.js";
import { announcedChannel, channelOf, freshSsrc, sdpOf } from "./channel.js";
import { DirectCall, type Selection } from "./direct-call.js";
import { GroupCall } from "./group-call.js";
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
    const { link, random, crypto } = ports;
    this.group = group;
    this.settings = settings;
    this.link = link;
    this.protection = groupProtection(crypto, random, group.key, group.uri);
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
    this.#control.tick(this.#ports.clock.nowMs());
    this.#followCall();
  }

  /** An emergency that this user began goes with the user. */
  leave(): void {
    this.#control.want("normal", this.#ports.clock.nowMs());
    this.#alarm.set(Infinity);
    this.#socket.close();
    this.call?.close();
  }

  collided(): void {
    this.call?.close();
    this.#newCall();
    this.events.changed();
  }

  #newCall(): void {
    const channel = channelOf(this.group);
    this.call = new DirectCall(this, freshSsrc(channel, this.#ports.random), channel);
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

  #send(message: CallMessage): void {
    const to = { address: this.group.multicastAddress, port: CALL_CONTROL_PORT };
    this.#socket.send(this.protection.sealControl(encodeCallMessage(message)), to);
  }

  #receive(bytes: Uint8Array, from: string): void {
    if (from === this.link.address()) return;
    const clear = this.protection.openControl(bytes);
    const message = clear && decodeCallMessage(clear);
    if (message === undefined || !this.#isAcceptable(message)) {
      if (message === undefined) this.drops.unreadable(clear);
      else this.drops.unacceptable++;
      return;
    }
    this.#control.receive(message, this.#ports.clock.nowMs());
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

  #followCall(): void {
    const { sdp = this.#sdp, callType = "normal", changedBy: uri } = this.#control.call ?? {};
    this.#alarm.set(this.call === undefined ? Infinity : this.#control.deadlineMs);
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
