// The handset's SIP socket. Everything goes to the server, and only the server is listened to.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Endpoint, Socket } from "../../../hal/ports/link.js";
import type { Settings } from "../../settings.js";
import { type Content, decodeSip, encodeSip, responseTo, type SipMessage } from "../../wire/sip.js";
import { FEATURE_TAGS } from "../../wire/sip-invitation.js";
import { HANDSET_SIP_PORT } from "../../wire/sip-port.js";
import type { Drops } from "../drops.js";
import { Credentials } from "./credentials.js";
import { type Dialog, token, viaOf } from "./dialog.js";
import { BRISK, type Pace, Transactions } from "./transactions.js";

const MAX_TRANSACTIONS = 8;
/** A proxy and the server may each challenge, and one nonce may go stale meanwhile. */
const MAX_CHALLENGES = 3;

type OnResponse = (response: SipMessage | undefined) => void;

export class UserAgent {
  /** The latest exchange that needed no repeat. */
  roundTripMs: number | undefined;
  readonly port: number;
  readonly #ports: NetworkPorts;
  readonly #server: Endpoint;
  readonly #socket: Socket;
  readonly #transactions: Transactions;
  readonly #credentials: Credentials;
  #address = "";
  #instance = "";

  constructor(
    ports: NetworkPorts,
    settings: Settings,
    server: Endpoint,
    drops: Drops,
    onRequest: (request: SipMessage) => void,
  ) {
    this.port = settings.localPort ?? HANDSET_SIP_PORT;
    this.#ports = ports;
    this.#server = server;
    this.#credentials = new Credentials(ports, settings);
    this.#socket = ports.link.open(this.port, (bytes, address, port) => {
      const fromServer = address === server.address && port === server.port;
      const message = fromServer ? decodeSip(bytes) : undefined;
      if (!fromServer) drops.stranger++;
      else if (message === undefined) drops.malformed++;
      else if (!this.#transactions.absorb(message, server) && message.method !== "ACK")
        onRequest(message);
    });
    this.#transactions = new Transactions(ports.clock, this.#socket, MAX_TRANSACTIONS);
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

  isForUs(request: SipMessage): boolean {
    return request.uri.startsWith(`sip:${this.#instance}@`);
  }

  /** Forgets all that is under way. The new contact tells the server that its calls are gone. */
  restart(address: string): void {
    this.#transactions.clear();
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
      const wanted = challenges < MAX_CHALLENGES && (method !== "INVITE" || !dialog.cancelled);
      if (response && wanted && this.#credentials.learn(response)) {
        this.request(dialog, method, BRISK, content, onResponse, challenges + 1);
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
    const ack = dialog.request("ACK", viaOf(this, this.#ports.random));
    this.#transactions.acknowledge(response, ack, this.#server);
  }

  respond(request: SipMessage, status: number, tag = "", content?: Content): void {
    const toTag = tag || token(this.#ports.random, 1);
    const response = responseTo(request, this.#server, status, toTag, content);
    // Any other request can simply be answered again, so its response takes no room.
    if (request.method === "INVITE") this.#transactions.respond(response, this.#server);
    else this.#socket.send(encodeSip(response), this.#server);
  }
}
