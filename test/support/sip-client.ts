// Someone else's SIP client on the virtual medium. It writes its own text and its own digest.
import { createHash } from "node:crypto";
import { decodeSip } from "../../src/wire/sip.js";
import { header } from "../../src/wire/sip-headers.js";

const md5 = (text) => createHash("md5").update(text).digest("hex");

export class SipClient {
  received = [];
  media = [];
  #count = 0;

  constructor(rig, node, user, { password = rig.fleet.users.get(user)?.password } = {}) {
    const { link } = rig.portsOf(node);
    Object.assign(this, { rig, node, user, password, address: link.address() });
    this.sip = link.open(5060, (bytes) =>
      this.received.push({ ...decodeSip(bytes), bytes: bytes.length }),
    );
    this.voice = link.open(7000, (bytes) => this.media.push(bytes.slice()));
    this.floor = link.open(7002, (bytes) => this.media.push(bytes.slice()));
  }

  /** Sends one datagram, and gives the first answer to it, if there is one. */
  send(text) {
    const before = this.received.length;
    this.sip.send(Buffer.from(text), this.rig.serverAt);
    this.rig.advance(25);
    return this.received.slice(before).find(({ callId }) => text.includes(callId));
  }

  text(method, { target = this.user, to, callId, cseq, branch, headers = [], body = "" } = {}) {
    const count = ++this.#count;
    return [
      `${method} sip:${target}@fleet.example SIP/2.0`,
      `Via: SIP/2.0/UDP ${this.address}:5060;branch=z9hG4bK${branch ?? count}`,
      `From: <sip:${this.user}@fleet.example>;tag=mine`,
      `To: ${to ?? `<sip:${target}@fleet.example>`}`,
      `Call-ID: ${callId ?? `${this.node}-${count}-call`}`,
      `CSeq: ${cseq ?? count} ${method}`,
      "Max-Forwards: 70",
      `Contact: <sip:${this.user}@${this.address}:5060>`,
      ...headers,
      `Content-Length: ${body.length}`,
      "",
      body,
    ].join("\r\n");
  }

  credentials(
    challenge,
    method,
    { username = this.user, nc = "00000001", signedUri = "sip:x", qop = true } = {},
  ) {
    const [, nonce] = /nonce="(.*?)"/.exec(header(challenge.headers, "www-authenticate"));
    const secret = md5(`${username}:fleet.example:${this.password}`);
    const count = qop ? `${nc}:c:auth:` : "";
    const response = md5(`${secret}:${nonce}:${count}${md5(`${method}:${signedUri}`)}`);
    return (
      `Authorization: Digest username="${username}", realm="fleet.example", nonce="${nonce}", ` +
      `uri="${signedUri}", ${qop ? `qop=auth, nc=${nc}, cnonce="c", ` : ""}response="${response}"`
    );
  }

  /** Sends a request, and answers one challenge. */
  ask(method, options = {}) {
    const first = this.send(this.text(method, options));
    if (first?.status !== 401) return first;
    const headers = [...(options.headers ?? []), this.credentials(first, method, options)];
    this.lastSigned = this.text(method, { ...options, headers });
    return this.send(this.lastSigned);
  }

  sdp({
    ssrc,
    fmtp = "mc_queueing",
    address = this.address,
    audio = "RTP/AVP 0 8",
    floor = true,
  } = {}) {
    const lines = ["v=0", `o=- 1 1 IN IP4 ${address}`, "s=-", `c=IN IP4 ${address}`, "t=0 0"];
    lines.push(`m=audio 7000 ${audio}`);
    if (ssrc !== undefined) lines.push(`a=ssrc:${ssrc} cname:x`);
    if (floor) lines.push("m=application 7002 udp MCPTT", `a=fmtp:MCPTT ${fmtp}`);
    return `${lines.join("\r\n")}\r\n`;
  }

  invite(target, sdp = {}, options = {}) {
    const content = { headers: ["Content-Type: application/sdp"], body: this.sdp(sdp) };
    return this.ask("INVITE", { target, ...content, ...options });
  }

  /** Registers, joins and acknowledges, and gives the answer to the INVITE. */
  join(target, sdp) {
    this.ask("REGISTER");
    const answer = this.invite(target, sdp);
    this.send(this.text("ACK", { ...within(answer), cseq: answer.cseq }));
    return answer;
  }
}

/** The options that put a request in the dialog of `answer`. */
export function within({ to, callId }) {
  return { to, callId };
}
