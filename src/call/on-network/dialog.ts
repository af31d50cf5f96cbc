// What ties the requests of one call together (RFC 3261 12), at either end.
import type { Endpoint } from "../../../hal/ports/link.js";
import type { Random } from "../../../hal/ports/random.js";
import { type Content, type SipMessage, tagOf } from "../../wire/sip.js";
import { headerList } from "../../wire/sip-headers.js";
import { uriIn } from "../../wire/sip-text.js";

/** Hex digits that nobody off the path can guess, eight for each word. */
export function token(random: Random, words: number): string {
  let text = "";
  for (let word = 0; word < words; word++) text += random.uint32().toString(16).padStart(8, "0");
  return text;
}

export function viaOf(self: Endpoint, random: Random): string {
  return `SIP/2.0/UDP ${self.address}:${self.port};rport;branch=z9hG4bK${token(random, 1)}`;
}

export class Dialog {
  readonly callId: string;
  readonly localTag: string;
  /** Our INVITE is no longer wanted. */
  cancelled = false;
  readonly #local: string;
  #remote: string;
  #target: string;
  #routes: readonly string[] = [];
  #cseq = 0;

  private constructor(callId: string, local: string, tag: string, remote: string, target: string) {
    this.callId = callId;
    this.localTag = tag;
    this.#local = `${local};tag=${tag}`;
    this.#remote = remote;
    this.#target = target;
  }

  /** For requests that we start, from one URI to another. The first is sent to `target`. */
  static outgoing(random: Random, from: string, to: string, target: string): Dialog {
    return new Dialog(token(random, 2), `<${from}>`, token(random, 1), `<${to}>`, target);
  }

  static incoming(random: Random, invite: SipMessage): Dialog {
    const { callId, to, from } = invite;
    const dialog = new Dialog(callId, to, token(random, 1), from, uriIn(from));
    dialog.#follow(invite, headerList(invite.headers, "record-route"));
    return dialog;
  }

  /** Takes the peer's tag, address and route from the success of our INVITE. */
  confirm(response: SipMessage): void {
    this.#remote = response.to;
    this.#follow(response, headerList(response.headers, "record-route").reverse());
  }

  /** The proxies that asked to stay in the path, to be echoed in the answer to an INVITE. */
  get recordRoute(): string[] {
    return this.#routes.map((route) => `Record-Route: ${route}`);
  }

  has(request: SipMessage): boolean {
    return (
      request.callId === this.callId &&
      tagOf(request.to) === this.localTag &&
      tagOf(request.from) === tagOf(this.#remote)
    );
  }

  /** Whether a response speaks of this dialog, and not only of a request's number and branch. */
  isSubjectOf(response: SipMessage): boolean {
    return this.has({ ...response, from: response.to, to: response.from });
  }

  /** 12.2: a re-INVITE, an UPDATE or the success of one may give the peer a new address. */
  retarget({ headers }: SipMessage): void {
    this.#target = uriOfContact(headerList(headers, "contact")[0] ?? "") ?? this.#target;
  }

  /** 13.2.2.4: the ACK of a success has the number of its INVITE. */
  ack(success: SipMessage, via: string): SipMessage {
    return { ...this.request("ACK", via), cseq: success.cseq };
  }

  request(method: string, via: string, content?: Content): SipMessage {
    const routes = this.#routes.map((route) => `Route: ${route}`);
    return {
      status: 0,
      method,
      uri: this.#target,
      via: [via],
      from: this.#local,
      to: this.#remote,
      callId: this.callId,
      cseq: method === "ACK" ? this.#cseq : ++this.#cseq,
      headers: ["Max-Forwards: 70", ...routes, ...(content?.headers ?? [])],
      body: content?.body ?? "",
    };
  }

  #follow(message: SipMessage, routes: readonly string[]): void {
    this.#routes = routes;
    this.retarget(message);
  }
}

/** The URI in a Contact, if it is one that can stand in a request line. */
export function uriOfContact(contact: string): string | undefined {
  const uri = uriIn(contact);
  return uri.includes(":") && !uri.includes(" ") ? uri : undefined;
}
