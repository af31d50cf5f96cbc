// Which handset a packet is from, and whether it is fresh. The other end is src/update/channel.ts.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Aead } from "../../../hal/ports/crypto.js";
import type { Endpoint } from "../../../hal/ports/link.js";
import { readUint32, writeUint32 } from "../../../src/wire/bytes.js";
import {
  type Answer,
  CLEAR_BYTES,
  FROM_HANDSET,
  FROM_SERVER,
  KEY_ID_AT,
  keyIdOf,
  NONCE_AT,
  type Opened,
  openUpdate,
  SESSION_AT,
  sealUpdate,
  sessionAead,
} from "../../../src/wire/update-packet.js";
import type { Fleet, User } from "../../fleet/fleet.js";
import { Allowance } from "../calls/allowance.js";
import { endpointText, sameEndpoint } from "../calls/endpoints.js";

/** Deriving a key for a packet that may be forged is the dearest thing that a stranger can cause. */
const NEW_SESSIONS_PER_SECOND = 1000;
/** A handset asks for at most a hundred pieces a second. */
const REQUESTS_PER_SECOND = 200;
const TICKET_BYTES = 12;

export interface Session {
  readonly head: Buffer;
  readonly aead: Aead;
  readonly source: Endpoint;
}

/** Whoever holds one key. */
export interface Peer {
  user: User;
  readonly key: Buffer;
  readonly requests: Allowance;
  session?: Session;
  ticket?: string;
  /** Counts sessions. It goes into each ticket, so a ticket starts one session, once. */
  generation: number;
  lastNumber: number;
}

export interface Arrival {
  readonly peer: Peer;
  readonly fields: Opened["fields"];
  answer(answer: Answer, piece?: Uint8Array): void;
}

export type Send = (bytes: Uint8Array, to: Endpoint) => void;

export class Sessions {
  readonly #ports: NetworkPorts;
  readonly #fleet: Fleet;
  readonly #send: Send;
  readonly #newSessions = new Allowance(NEW_SESSIONS_PER_SECOND, NEW_SESSIONS_PER_SECOND);
  #byKeyId = new Map<string, Peer>();
  #told = 0;
  #secret: Uint8Array | undefined;

  constructor(ports: NetworkPorts, fleet: Fleet, send: Send) {
    this.#ports = ports;
    this.#fleet = fleet;
    this.#send = send;
    this.refresh();
  }

  get peers(): Iterable<Peer> {
    return this.#byKeyId.values();
  }

  /** A key that the fleet no longer holds is forgotten. */
  refresh(): void {
    const known = new Map([...this.#byKeyId].map((entry) => [entry[1].key.toString("hex"), entry]));
    this.#byKeyId = new Map();
    for (const user of this.#fleet.users.values()) {
      if (user.key === undefined || user.radio !== "handset") continue;
      const [keyId, peer] = known.get(user.key.toLowerCase()) ?? this.#newPeer(user, user.key);
      peer.user = user;
      this.#byKeyId.set(keyId, peer);
    }
  }

  /** A request that is authentic and fresh, "challenged" if it must come again, or else undefined. */
  open(lent: Uint8Array, source: Endpoint): Arrival | "challenged" | undefined {
    const head = Buffer.from(lent.subarray(0, CLEAR_BYTES));
    const peer = this.#byKeyId.get(head.toString("hex", KEY_ID_AT, SESSION_AT));
    const session = peer && this.#sessionOf(peer, head, source);
    const fields = session && openUpdate(session.aead, lent, FROM_HANDSET)?.fields;
    if (!peer || !session || !fields) return undefined;
    const to = readUint32(head, CLEAR_BYTES - 4);
    if (session !== peer.session || fields.ticket !== peer.ticket) {
      const ticket = session === peer.session ? peer.ticket : this.#ticketFor(peer, session);
      if (fields.ticket !== ticket) {
        // Any real request is longer than this answer, so a recording cannot be used to flood.
        this.tell(session, { to, ticket });
        return "challenged";
      }
      Object.assign(peer, { session, ticket, generation: peer.generation + 1, lastNumber: 0 });
    }
    if (to <= peer.lastNumber || !peer.requests.take(1, this.#ports.clock.nowMs()))
      return undefined;
    peer.lastNumber = to;
    return {
      peer,
      fields,
      answer: (answer, piece) => this.tell(session, { to, ...answer }, piece),
    };
  }

  /** The nonce hangs on what is sealed too, since the simulator's secret is the same in every run. */
  tell({ head, aead, source }: Session, answer: Answer, piece: Uint8Array = Buffer.of()): void {
    const all = Buffer.concat([
      head.subarray(0, NONCE_AT),
      Buffer.from(`${this.#told++} ${JSON.stringify(answer)}`),
      piece,
    ]);
    const own = Buffer.from(head);
    own.set(this.#keyed(all).subarray(0, CLEAR_BYTES - NONCE_AT), NONCE_AT);
    own[NONCE_AT] = FROM_SERVER;
    this.#send(sealUpdate(aead, own, answer, piece), source);
  }

  #newPeer(user: User, hex: string): [keyId: string, Peer] {
    const key = Buffer.from(hex, "hex");
    const requests = new Allowance(REQUESTS_PER_SECOND, REQUESTS_PER_SECOND);
    const keyId = Buffer.from(keyIdOf(this.#ports.crypto, key)).toString("hex");
    return [keyId, { user, key, requests, generation: 0, lastNumber: 0 }];
  }

  #sessionOf({ session, key }: Peer, head: Buffer, source: Endpoint): Session | undefined {
    const id = head.subarray(SESSION_AT, NONCE_AT);
    const isSame = session?.head.subarray(SESSION_AT, NONCE_AT).equals(id);
    if (isSame && sameEndpoint(session?.source, source)) return session;
    if (!this.#newSessions.take(1, this.#ports.clock.nowMs())) return undefined;
    return { head, source, aead: sessionAead(this.#ports.crypto, key, id) };
  }

  #ticketFor({ generation }: Peer, { head, source }: Session): string {
    const text = `ticket ${generation} ${endpointText(source)} ${head.toString("hex", 0, NONCE_AT)}`;
    return Buffer.from(this.#keyed(Buffer.from(text))).toString("base64", 0, TICKET_BYTES);
  }

  /** An HMAC under a key that lasts as long as this server runs. */
  #keyed(message: Uint8Array): Uint8Array {
    const { crypto, random } = this.#ports;
    if (!this.#secret) {
      this.#secret = new Uint8Array(16);
      for (let at = 0; at < 16; at += 4) writeUint32(this.#secret, at, random.uint32());
    }
    return crypto.hmacSha256(this.#secret, message);
  }
}
