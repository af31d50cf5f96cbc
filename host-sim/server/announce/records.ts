// What the server says of itself by mDNS: its address, and its service for those who browse
// (RFC 6763). Other clauses are RFC 6762's.
import type { Answer, Question } from "dns-packet";

const SERVICE = "_keyup._udp.local";
const ALL_SERVICES = "_services._dns-sd._udp.local";
/** 10: for records that name a host, and for the others. */
const [HOST_TTL_S, OTHER_TTL_S] = [120, 4500];
const MAX_LABEL_LENGTH = 63;

export type DnsRecord = Exclude<Answer, { type: "OPT" }>;

/** The address comes first. */
export function recordsOf(name: string, address: string, port: number): DnsRecord[] {
  const host = name.replace(/\.local$/, "").replaceAll(".", "-");
  const instance = `${`Keyup at ${host}`.slice(0, MAX_LABEL_LENGTH)}.${SERVICE}`;
  return [
    { type: "A", name, ttl: HOST_TTL_S, flush: true, data: address },
    { type: "SRV", name: instance, ttl: HOST_TTL_S, flush: true, data: { target: name, port } },
    { type: "TXT", name: instance, ttl: OTHER_TTL_S, flush: true, data: [""] },
    { type: "PTR", name: SERVICE, ttl: OTHER_TTL_S, data: instance },
    { type: "PTR", name: ALL_SERVICES, ttl: OTHER_TTL_S, data: SERVICE },
  ];
}

export function answersTo(question: Question, records: readonly DnsRecord[]): DnsRecord[] {
  const name = question.name.toLowerCase();
  const named = records.filter((it) => it.name.toLowerCase() === name);
  const answers = named.filter(({ type }) => ["ANY", type].includes(question.type));
  if (answers.length > 0 || named[0]?.type !== "A") return answers;
  // 6.1: without word that there is no IPv6 address, a browser would wait for one.
  const data = { nextDomain: name, rrtypes: ["A"] };
  return [{ type: "NSEC", name, ttl: HOST_TTL_S, flush: true, data }];
}

/** 7.1: the asker has this record, and need not renew it yet. */
export function isKnown(record: DnsRecord, known: readonly Answer[]): boolean {
  return known.some(
    (it) =>
      it.type !== "OPT" &&
      it.name === record.name &&
      it.data === record.data &&
      2 * (it.ttl ?? 0) >= (record.ttl ?? 0),
  );
}
