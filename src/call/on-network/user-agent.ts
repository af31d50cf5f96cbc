// The handset's SIP socket. Everything goes to the server, and only the server is listened to.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Endpoint, Socket } from "../../../hal/ports/link.js";
import type { Place, Settings } from "../../settings.js";
import {
  type Content,
  decodeSip,
  encodeSip,
  responseTo,
  type SipMessage,
  tagOf,
} from "../../wire/sip.js";
import { FEATURE_TAGS } from "../../wire/sip-invitation.js";
import { supportsKeyup } from "../../wire/sip-keyup.js";
import { HANDSET_SIP_PORT } from "../../wire/sip-port.js";
import { isSealed, needsSeal, sealed, serialIn } from "../../wire/sip-seal.js";
import { parameter } from "../../wire/sip-text.js";
import { isUpdatePacket } from "../../wire/update-packet.js";
import type { Drops } from "../drops.js";
import { Credentials } from "./credentials.js";
import { type Dialog, token, viaOf } from "./dialog.js";
import { addressOf } from "./identity.js";
import { ServerFinder } from "./server-finder.js";
import { BRISK, type Pace, STANDARD, Transactions } from "./transactions.js";

const MAX_TRANSACTIONS = 8;
/** A proxy and the server may each challenge, and one nonce may go stale meanwhile. */
const MAX_CHALLENGES = 3;

export type OnResponse = (response: SipMessage | undefined) => void;

/** Whose server it is. The first release of Keyup's has no seals and no prearranged groups. */
export type Peer = "unknown" | "keyup" | "first-keyup" | "other";

export class UserAgent {
  /** The latest exchange that needed no repeat. */
  roundTripMs: number | undefined;
  readonly port: number;
  readonly finder: ServerFinder;
  /** Updates share this socket, and so its way through a NAT. False for one that is not authentic. */
  onUpdatePacket: ((bytes: Uint8Array) => boolean) | undefined;
  readonly #ports: NetworkPorts;
  readonly #settings: Settings;
  readonly #drops: Drops;
  readonly #onRequest: (request: SipMessage) => void;
  readonly #socket: Socket;
  readonly #transactions: Transactions;
  readonly #credentials: Credentials;
  #address = "";
  #instance = "";
  #peer: Peer = "unknown";
  #sealed = false;
  /** That of the server's last INVITE to this contact. */
  #serial = 0;
  /** Where responses go, for the request that is being dealt with. */
  #replyTo: Endpoint;

  constructor(
    ports: NetworkPorts,
    settings: Settings,
    server: Place,
    drops: Drops,
    onRequest: (request: SipMessage) => void,
  ) {
    this.port = settings.localPort ?? HANDSET_SIP_PORT;
    this.#ports = ports;
    this.#settings = settings;
    this.finder = new ServerFinder(ports.link, server);
    this.#replyTo = this.#server;
    this.#drops = drops;
    this.#onRequest = onRequest;
    this.#credentials = new Credentials(ports, settings);
    this.#socket = ports.link.open(this.port, (bytes, address, port) =>
      this.#receive(bytes, address, port),
    );
    this.#transactions = new Transactions(ports.clock, this.#socket, MAX_TRANSACTIONS, (message) =>
      this.#encode(message),
    );
  }

  get #server(): Endpoint {
    return this.finder.endpoint;
  }

  get peer(): Peer {
    return this.#peer;
  }

  set peer(peer: Peer) {
    this.#peer = peer;
    this.#transactions.pace = peer === "other" ? STANDARD : BRISK;
  }

  get pace(): Pace {
    return this.#transactions.pace;
  }

  /** The server has shown that it seals its SIP, so until it is lost nothing else is believed. */
  get sealed(): boolean {
    return this.#sealed;
  }

  get address(): string {
    return this.#address;
  }

  /** Its user part is random, so only someone who has seen it registered can ring this handset. */
  get contactUri(): string {
    return `sip:${this.#instance}@${this.#address}:${this.port}`;
  }

  get contact(): string {
    return `Contact: <${this.contactUri}>${FEATURE_TAGS}`;
  }

  /** Keyup's server calls the contact. Another may call the user's public address. */
  isForUs({ uri }: SipMessage): boolean {
    if (uri.startsWith(`sip:${this.#instance}@`)) return true;
    const bare = uri.split(";", 1)[0]?.toLowerCase();
    const own = [addressOf(this.#settings), this.#settings.self.uri];
    return this.#peer === "other" && own.some((it) => it.toLowerCase() === bare);
  }

  /** Takes the success of a REGISTER. */
  registered(response: SipMessage): void {
    if (supportsKeyup(response)) this.peer = "keyup";
    else if (this.#peer === "keyup") this.peer = "unknown";
  }

  /** Forgets all that is under way. The new contact tells the server that its calls are gone. */
  restart(address: string): void {
    this.#transactions.clear();
    this.peer = "unknown";
    this.#sealed = false;
    this.#serial = 0;
    this.#address = address;
    this.#instance = token(this.#ports.random, 1);
  }

  /** Meets challenges by itself. `onResponse` gets the final response, or undefined for none. */
  request(
    dialog: Dialog,
    method: string,
    pace: Pace,
    content?: Content,
    onResponse?: OnResponse,
    challenges = 0,
  ): void {
    const plain = dialog.request(method, viaOf(this, this.#ports.random), content);
    // A probe is sent every few seconds, so it is kept small unless the server asks for more.
    const request =
      method === "OPTIONS" && challenges === 0 ? plain : this.#credentials.sign(plain);
    this.#transactions.request(request, this.#server, pace, (response, roundTripMs) => {
      this.roundTripMs = roundTripMs ?? this.roundTripMs;
      if (response) this.#lookForSeal(response);
      const wanted = challenges < MAX_CHALLENGES && (method !== "INVITE" || !dialog.cancelled);
      if (response && wanted && this.#credentials.learn(response)) {
        const again = { ...this.pace, ringingGapMs: pace.ringingGapMs };
        this.request(dialog, method, again, content, onResponse, challenges + 1);
      } else {
        onResponse?.(response);
      }
    });
  }

  cancel(dialog: Dialog): void {
    dialog.cancelled = true;
    this.#transactions.cancel(dialog.callId);
  }

  acknowledge(dialog: Dialog, response: SipMessage): void {
    const ack = dialog.ack(response, viaOf(this, this.#ports.random));
    this.#transactions.acknowledge(response, ack, this.#server);
  }

  /** Answers the request that has just been handed on. */
  respond(request: SipMessage, status: number, tag = "", content?: Content): void {
    const to = this.#replyTo;
    const response = responseTo(request, to, status, tag || token(this.#ports.random, 1), content);
    // Any other request can simply be answered again, so its response takes no room.
    if (request.method === "INVITE") this.#transactions.respond(response, to);
    else this.#socket.send(this.#encode(response), to);
  }

  sendUpdatePacket(bytes: Uint8Array): void {
    this.#socket.send(bytes, this.#server);
  }

  /** A server may send from any of its ports. */
  #receive(bytes: Uint8Array, address: string, port: number): void {
    const server = this.#server;
    if (address === server.address && isUpdatePacket(bytes)) {
      if (!this.onUpdatePacket?.(bytes)) this.#drops.unauthentic++;
      return;
    }
    const message = address === server.address ? decodeSip(bytes) : undefined;
    if (address !== server.address) this.#drops.stranger++;
    else if (message === undefined) this.#drops.malformed++;
    else if (!this.#isAuthentic(message)) this.#drops.unauthentic++;
    else {
      // RFC 3581: such a port takes the response only if the request says so.
      const isBack = port !== server.port && parameter(message.via[0] ?? "", "rport") !== undefined;
      this.#replyTo = isBack ? { address, port } : server;
      if (this.#transactions.absorb(message, this.#replyTo) || message.method === "ACK") return;
      if (this.#isReplay(message)) this.#drops.unauthentic++;
      else this.#onRequest(message);
    }
  }

  /** Takes a message that cannot be a recording: a response to us, or an INVITE to this contact. */
  #lookForSeal(message: SipMessage): void {
    if (this.#sealed) return;
    this.#sealed = isSealed(this.#ports.crypto, this.#settings.key, "server", message);
    if (this.#sealed) this.peer = "keyup";
  }

  #isAuthentic(message: SipMessage): boolean {
    if (!this.#sealed || !needsSeal(message)) return true;
    return isSealed(this.#ports.crypto, this.#settings.key, "server", message);
  }

  #isReplay(request: SipMessage): boolean {
    const rings = request.method === "INVITE" && tagOf(request.to) === undefined;
    if (!rings || !request.uri.startsWith(`sip:${this.#instance}@`)) return false;
    this.#lookForSeal(request);
    if (!this.#sealed) return false;
    const serial = serialIn(request);
    if (!(serial > this.#serial)) return true;
    this.#serial = serial;
    return false;
  }

  #encode(message: SipMessage): Uint8Array {
    const whole = sealed(this.#ports.crypto, this.#settings.key, "handset", message);
    return encodeSip(whole, this.#peer !== "other");
  }
}
