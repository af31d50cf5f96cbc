// Light handsets for a load on real sockets. Each has `ready`, `heard` (voice packets), `request`,
// `release` and `say`, and calls `onGranted`.
import { settingsFor } from "../../host-sim/fleet/handset-settings.js";
import { LOOPBACK, UdpLink } from "../../host-sim/sockets/node-ports.js";
import { NetworkCalls } from "../../src/call/on-network/network-calls.js";
import { isRtcp } from "../../src/wire/rtcp.js";
import { FRAME_SAMPLES, RTP_HEADER_BYTES, writeRtpHeader } from "../../src/wire/rtp.js";
import { VOICE_PORT_OFFSET } from "../../src/wire/sip-port.js";

const PACKET_BYTES = RTP_HEADER_BYTES + FRAME_SAMPLES;
/** A bare floor message is about as long as a real one. */
const FLOOR_BYTES = 48;

/** The firmware's own call control, which registers, joins and probes, with no audio behind it. */
export class KeyupClient {
  heard = 0;
  onGranted;
  #calls;
  /** The link of a client that has an address to itself. */
  #own;
  #packet = new Uint8Array(PACKET_BYTES).fill(0xff);
  #sequence = 0;

  /** Only one that `checksVoice` decrypts and parses it, or the load would need more than a core. */
  constructor(ports, fleet, user, { serverPort, localPort, checksVoice, address }) {
    const server = { address: LOOPBACK, port: serverPort };
    const settings = { ...settingsFor(fleet, user, server), localPort };
    const count = () => this.heard++;
    this.#own = address && new UdpLink(address);
    const link = {
      address: () => address ?? LOOPBACK,
      watch() {},
      open: (port, onDatagram) =>
        (this.#own ?? ports.link).open(port, (bytes, from, fromPort) => {
          if (checksVoice || port !== localPort + VOICE_PORT_OFFSET || isRtcp(bytes)) {
            onDatagram(bytes, from, fromPort);
          } else count();
        }),
    };
    this.#calls = new NetworkCalls({ ...ports, link, fullDuplex: false }, settings, {
      floor: ({ type }) => type === "granted" && this.onGranted?.(),
      voice: count,
      changed() {},
      failed() {},
      isBusy: () => false,
    });
    this.#calls.select(settings.groups[0]);
  }

  close() {
    this.#own?.close();
  }

  get ssrc() {
    return this.#calls.call?.ssrc;
  }

  get ready() {
    return this.#calls.call !== undefined;
  }

  request() {
    const { call } = this.#calls;
    call?.sendFloor({ type: "request", ssrc: call.ssrc, priority: call.priority });
  }

  release() {
    const { call } = this.#calls;
    call?.sendFloor({ type: "release", ssrc: call.ssrc, ackRequired: true });
  }

  say() {
    const { call } = this.#calls;
    const sequence = this.#sequence++;
    writeRtpHeader(this.#packet, 0, false, sequence, sequence * FRAME_SAMPLES, call?.ssrc);
    call?.sendVoice(this.#packet);
  }
}

const [JOIN, REQUEST, RELEASE, VOICE] = [0, 1, 2, 3];

/** For bare-fan-out.mjs, whose echo of a request stands for the grant. */
export class BareClient {
  heard = 0;
  ready = false;
  onGranted;
  #send;

  constructor(ports, group, place, { serverPort, localPort }) {
    const socket = ports.link.open(localPort, (bytes) => {
      this.ready = true;
      if (bytes[0] === VOICE) this.heard++;
      else if (bytes[0] === REQUEST && bytes[2] === place) this.onGranted?.();
    });
    const [voice, floor] = [new Uint8Array(PACKET_BYTES), new Uint8Array(FLOOR_BYTES)];
    const server = { address: LOOPBACK, port: serverPort };
    this.#send = (kind) => {
      const bytes = kind === VOICE ? voice : floor;
      bytes.set([kind, group, place]);
      socket.send(bytes, server);
    };
    this.#send(JOIN);
  }

  request() {
    this.#send(REQUEST);
  }

  release() {
    this.#send(RELEASE);
  }

  say() {
    this.#send(VOICE);
  }
}
