// One name in .local: making sure that it is free, and then answering for it. Clauses are RFC 6762's.
import { AUTHORITATIVE_ANSWER, type DecodedPacket, encode, type Question } from "dns-packet";
import type { Alarm, Clock } from "../../../hal/ports/clock.js";
import type { Endpoint } from "../../../hal/ports/link.js";
import type { Place } from "../../../src/settings.js";
import { addressesIn, MDNS } from "../../sockets/mdns.js";
import type { ServerLog } from "../events.js";
import { answersTo, type DnsRecord, isKnown, recordsOf } from "./records.js";

/** 8.1 and 8.3. */
const [PROBES, PROBE_GAP_MS, ANNOUNCEMENTS] = [3, 250, 2];
/** 6: no record is multicast more often. */
const REPEAT_GAP_MS = 1000;
/** The name is the fleet's, so no other can be chosen. Whoever has it may yet be switched off. */
const RETRY_MS = 5000;
/** 6.7 */
const ONE_SHOT_TTL_S = 10;

export interface Neighbourhood {
  /** The server's address on each network. */
  readonly addresses: readonly string[];
  isOfThisMachine(address: string): boolean;
  /** To everyone on the network of `own`, or only to `to`. */
  send(bytes: Uint8Array, own: string, to?: Endpoint): void;
}

export class NameClaim {
  readonly #clock: Clock;
  readonly #place: Place;
  readonly #network: Neighbourhood;
  readonly #log: ServerLog;
  readonly #alarm: Alarm;
  readonly #multicastAtMs = new Map<string, number>();
  /** The probes and then the announcements that have been sent. */
  #sent = 0;
  #said = "";

  constructor(clock: Clock, place: Place, network: Neighbourhood, log: ServerLog) {
    this.#clock = clock;
    this.#place = place;
    this.#network = network;
    this.#log = log;
    this.#alarm = clock.alarm(() => this.#step());
    this.start();
  }

  get #isHeld(): boolean {
    return this.#sent > PROBES;
  }

  /** Call it again when the addresses have changed. */
  start(afterMs = 0): void {
    this.#sent = 0;
    this.#multicastAtMs.clear();
    this.#alarm.set(this.#clock.nowMs() + afterMs);
  }

  /** `own` is the server's address on the sender's network. */
  receive(packet: DecodedPacket, from: Endpoint, own: string): void {
    const { answers = [], additionals = [], authorities } = packet;
    const othersIn = (records: typeof authorities): string[] =>
      addressesIn(records, this.#place.address).filter((it) => !this.#network.isOfThisMachine(it));
    if (packet.type === "response") {
      const [rival] = from.port === MDNS.port ? othersIn([...answers, ...additionals]) : [];
      // 9: of two that hold the name, both probe again.
      if (rival && this.#isHeld) this.start();
      else if (rival) this.#yieldTo(rival);
    } else if (this.#isHeld) {
      this.#answer(packet, from, own);
    } else if (othersIn(authorities).some((it) => Buffer.compare(bytesOf(it), bytesOf(own)) > 0)) {
      // 8.2: of two that probe at once, the higher address goes first.
      this.start(REPEAT_GAP_MS);
    }
  }

  /** 10.1: has the records forgotten, but for the list of services, which others may share. */
  close(): void {
    this.#alarm.set(Number.POSITIVE_INFINITY);
    for (const own of this.#isHeld ? this.#network.addresses : []) {
      const answers = this.#recordsOn(own).slice(0, -1);
      this.#network.send(response(answers.map((it) => ({ ...it, ttl: 0 }))), own);
    }
  }

  #step(): void {
    const { addresses } = this.#network;
    const name = this.#place.address;
    if (addresses.length === 0) return;
    this.#sent++;
    for (const own of addresses) {
      const records = this.#recordsOn(own);
      this.#network.send(this.#isHeld ? response(records) : probe(records[0] as DnsRecord), own);
    }
    if (this.#isHeld) this.#say("notice", `Answering to ${name}, at ${addresses.join(" and ")}.`);
    if (this.#sent === PROBES + ANNOUNCEMENTS) return;
    this.#alarm.set(this.#clock.nowMs() + (this.#isHeld ? REPEAT_GAP_MS : PROBE_GAP_MS));
  }

  #answer(query: DecodedPacket, from: Endpoint, own: string): void {
    const { id, questions = [], answers: known = [], authorities = [] } = query;
    const records = this.#recordsOn(own);
    if (from.port !== MDNS.port) {
      // 6.7: a handset asks as it would ask a DNS server, and lwIP takes no cache-flush bit.
      const [question] = questions;
      const answers = question ? answersTo(question, records) : [];
      if (!question || answers.length === 0) return;
      const brief = answers.map((it) => ({ ...it, ttl: ONE_SHOT_TTL_S, flush: false }));
      this.#network.send(response(brief, id, [{ ...question, class: "IN" }]), own, from);
      return;
    }
    const asked = new Set(questions.flatMap((it) => answersTo(it, records)));
    const nowMs = this.#clock.nowMs();
    // A probe is answered at once, or its sender would take the name.
    const gapMs = authorities.length > 0 ? PROBE_GAP_MS / 2 : REPEAT_GAP_MS;
    const answers = [...asked].filter((record) => {
      const key = `${own} ${record.type} ${record.name}`;
      const isFresh = nowMs < (this.#multicastAtMs.get(key) ?? -Infinity) + gapMs;
      if (isFresh || isKnown(record, known)) return false;
      this.#multicastAtMs.set(key, nowMs);
      return true;
    });
    if (answers.length > 0) this.#network.send(response(answers), own);
  }

  #yieldTo(rival: string): void {
    this.start(RETRY_MS);
    this.#say(
      "warning",
      `${this.#place.address} belongs to ${rival}, so handsets will look there. ` +
        "Stop that server, or give this fleet's another name.",
    );
  }

  #recordsOn(own: string): DnsRecord[] {
    return recordsOf(this.#place.address, own, this.#place.port);
  }

  #say(type: "notice" | "warning", text: string): void {
    if (text !== this.#said) this.#log({ type, text });
    this.#said = text;
  }
}

function response(answers: DnsRecord[], id = 0, questions: Question[] = []): Uint8Array {
  return encode({ type: "response", id, flags: AUTHORITATIVE_ANSWER, questions, answers });
}

function probe(record: DnsRecord): Uint8Array {
  const questions = [{ name: record.name, type: "ANY" as Question["type"] }];
  return encode({ type: "query", questions, authorities: [{ ...record, flush: false }] });
}

function bytesOf(address: string): Uint8Array {
  return Uint8Array.from(address.split("."), Number);
}
