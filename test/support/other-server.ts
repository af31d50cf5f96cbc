// Another make's SIP server on the virtual medium, for ana's handset. It writes its own text, sends
// its requests from a port that is not its SIP port, and says yes to every OPTIONS.
import { decodeSip } from "../../src/wire/sip.js";
import { header } from "../../src/wire/sip-headers.js";
import { uriIn } from "../../src/wire/sip-text.js";
import { CallRig, crew } from "./call-rig.js";

export class OtherServer {
  /** Every message from the handset, with its time, its text and the port that it came to. */
  heard = [];
  media = [];
  /** The handset's last INVITE that was accepted, or its answer to ours, while that call is up. */
  call;
  #count = 0;

  /** `answer(request, server)` may give `[status, headers, body]`, or `null` for silence. */
  constructor({ fleet = crew(), answer = () => undefined, timer = [], settings = {} } = {}) {
    this.rig = new CallRig(fleet);
    Object.assign(this, { answer, timer, address: this.rig.serverAt.address });
    const { link } = this.rig.portsOf("server");
    const open = (port) =>
      link.open(port, (bytes, address, from) =>
        this.#receive(bytes, { address, port: from }, port),
      );
    this.sip = open(5060);
    this.other = open(40000);
    for (const port of [7000, 7002, 7100, 7102]) {
      this[port] = link.open(port, (bytes) => this.media.push({ port, bytes: bytes.slice() }));
    }
    this.ana = this.rig.handset("ana", settings);
    this.rig.advance(500);
  }

  sdp({ port = 7000, audio = "0", lines = [], fmtp = "mc_queueing" } = {}) {
    const origin = `IN IP4 ${this.address}`;
    const floor = [`m=application ${port + 2} udp MCPTT`, `a=fmtp:MCPTT ${fmtp}`];
    const head = ["v=0", `o=other 1 1 ${origin}`, "s=-", `c=${origin}`, "t=0 0"];
    return [...head, `m=audio ${port} RTP/AVP ${audio}`, ...lines, ...floor, ""].join("\r\n");
  }

  /** The headers and the body of an offer with MCPTT info. */
  offer(info, sdp = this.sdp()) {
    const xml = `<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>${info}</mcptt-Params></mcpttinfo>`;
    const part = (type, text) => `--part\r\nContent-Type: application/${type}\r\n\r\n${text}\r\n`;
    const body = `${part("sdp", sdp)}${part("vnd.3gpp.mcptt-info+xml", xml)}--part--\r\n`;
    return [['Content-Type: multipart/mixed;boundary="part"'], body];
  }

  requests(method) {
    return this.heard.filter((message) => message.status === 0 && message.method === method);
  }

  /** Sends a request outside any call, to the user's public address. Gives the response. */
  ask(method, headers = [], body = "", fields = {}) {
    const cseq = ++this.#count;
    const { uri = "sip:ana@fleet.example", callId = `other-${cseq}`, via = "" } = fields;
    const { from = "<sip:mcptt@other.example>;tag=other", to = `<${uri}>` } = fields;
    const start = [
      `${method} ${uri} SIP/2.0`,
      `Via: SIP/2.0/UDP ${this.address}:5060;branch=z9hG4bK${cseq}${via}`,
    ];
    const ids = [`From: ${from}`, `To: ${to}`, `Call-ID: ${callId}`];
    this.#send(this.other, [...start, ...ids, `CSeq: ${cseq} ${method}`, ...headers], body);
    this.rig.advance(30);
    const response = this.heard.find((it) => it.status && it.callId === callId && it.cseq === cseq);
    if (method !== "INVITE" || !response) return response;
    const ack = [`ACK ${uri} SIP/2.0`, start[1], ids[0], `To: ${response.to}`, ids[2]];
    this.#send(this.other, [...ack, `CSeq: ${cseq} ACK`], "");
    if (response.status === 200) this.call = { callId, from, to: response.to };
    return response;
  }

  /** The same, in the call. */
  askInCall(method, headers, body, fields) {
    return this.ask(method, headers, body, { ...this.call, uri: this.contact, ...fields });
  }

  #receive(bytes, peer, port) {
    const message = { ...decodeSip(bytes), text: Buffer.from(bytes).toString(), port };
    this.heard.push(Object.assign(message, { atMs: this.rig.clock.nowMs() }));
    this.peer = peer;
    const { status, method, via, from, callId, cseq } = message;
    if (status !== 0 || method === "ACK") return;
    if (method === "REGISTER") this.contact = uriIn(header(message.headers, "contact"));
    const scripted = this.answer(message, this);
    if (scripted === null) return;
    const [code, headers = [], body = ""] = scripted ?? this.#usual(message);
    const to = message.to.includes("tag=") ? message.to : `${message.to};tag=other`;
    if (method === "INVITE" && code === 200) this.call = { callId, from: to, to: from };
    const ids = [`Via: ${via[0]}`, `From: ${from}`, `To: ${to}`, `Call-ID: ${callId}`];
    this.#send(
      this.sip,
      [`SIP/2.0 ${code} Said`, ...ids, `CSeq: ${cseq} ${method}`, ...headers],
      body,
    );
  }

  #usual({ method, to, callId, cseq }) {
    const isUnknown = to.includes("tag=") && callId !== this.call?.callId;
    if (isUnknown && method !== "OPTIONS") return [481];
    if (method === "PUBLISH") return [200, [`SIP-ETag: tag-${callId}-${cseq}`]];
    if (method === "UPDATE") return [200, this.timer];
    if (method !== "INVITE") return [200];
    return [200, [...this.timer, "Content-Type: application/sdp"], this.sdp()];
  }

  #send(socket, lines, body) {
    const text = [...lines, `Content-Length: ${body.length}`, "", body].join("\r\n");
    socket.send(Buffer.from(text), this.peer);
  }
}
