// The server's voice and floor control sockets, and which leg each datagram belongs to.
import type { NetworkPorts } from "../../../hal/ports/board.js";
import type { Endpoint, Socket } from "../../../hal/ports/link.js";
import { isRtcp, rtcpSsrc } from "../../../src/wire/rtcp.js";
import { RTP_HEADER_BYTES, rtpSsrc } from "../../../src/wire/rtp.js";
import type { Sdp } from "../../../src/wire/sdp.js";
import { FLOOR_PORT_OFFSET, VOICE_PORT_OFFSET } from "../../../src/wire/sip-port.js";
import type { User } from "../../fleet/fleet.js";
import { endpointText } from "./endpoints.js";
import { LegMedia, type MediaSetup, type SocketPair } from "./leg-media.js";

/** No voice packet or floor control datagram is longer than an Ethernet frame. */
const MAX_MEDIA_BYTES = 1472;

export class MediaPlane {
  dropped = 0;
  readonly #ports: NetworkPorts;
  readonly #pairs: readonly [SocketPair, SocketPair];
  readonly #bySsrc = new Map<number, LegMedia>();
  /** Other makes of client, by the addresses in their SDP: they may send under any SSRC. */
  readonly #byAddress = new Map<string, LegMedia>();

  constructor(ports: NetworkPorts, sipPort: number) {
    this.#ports = ports;
    this.#pairs = [this.#openPair(sipPort), this.#openPair(sipPort + FLOOR_PORT_OFFSET)];
  }

  /**
   * A user's calls take the two pairs in turn. A handset listens only to its call's ports, so the
   * last packets of the call that it has left are never taken for the new one's.
   */
  socketsAfter(last: SocketPair | undefined): SocketPair {
    return this.#pairs[last === this.#pairs[0] ? 1 : 0];
  }

  /** Whether another user's leg has the SSRC or the address that `sdp` claims. */
  isTaken(sdp: Sdp, user: User): boolean {
    return this.holders(sdp).some((holder) => holder.user !== user);
  }

  holders(sdp: Sdp): LegMedia[] {
    const holders =
      sdp.ssrc === undefined
        ? addressesOf(sdp).map((key) => this.#byAddress.get(key))
        : [this.#bySsrc.get(sdp.ssrc)];
    return holders.filter((holder) => holder !== undefined);
  }

  add(setup: Omit<MediaSetup, "ssrc">): LegMedia {
    const ssrc = setup.sdp.ssrc ?? this.freeSsrc();
    const media = new LegMedia(this.#ports.clock, { ...setup, ssrc });
    this.#index(media);
    return media;
  }

  renew(media: LegMedia, sdp: Sdp): void {
    this.remove(media);
    media.renew(sdp);
    this.#index(media);
  }

  remove(media: LegMedia): void {
    for (const ssrc of [media.ssrc, media.floorSsrc ?? media.ssrc]) {
      if (this.#bySsrc.get(ssrc) === media) this.#bySsrc.delete(ssrc);
    }
    for (const key of addressesOf(media.sdp)) {
      if (this.#byAddress.get(key) === media) this.#byAddress.delete(key);
    }
  }

  freeSsrc(): number {
    const ssrc = this.#ports.random.uint32();
    return this.#bySsrc.has(ssrc) ? this.freeSsrc() : ssrc;
  }

  close(): void {
    for (const { voice, floor } of this.#pairs) {
      voice.close();
      floor.close();
    }
  }

  #index(media: LegMedia): void {
    const { ssrc, floorSsrc = ssrc } = media;
    this.#bySsrc.set(ssrc, media);
    if (!this.#bySsrc.has(floorSsrc)) this.#bySsrc.set(floorSsrc, media);
    for (const key of addressesOf(media.sdp)) {
      if (!this.#byAddress.has(key)) this.#byAddress.set(key, media);
    }
  }

  #openPair(basePort: number): SocketPair {
    const voicePort = basePort + VOICE_PORT_OFFSET;
    const floorPort = basePort + FLOOR_PORT_OFFSET;
    const voice = this.#open(voicePort, (media, bytes, address, port) => {
      return media.sockets === sockets && media.receiveVoice(bytes, address, port);
    });
    const floor = this.#open(floorPort, (media, bytes, address, port) => {
      return media.sockets === sockets && media.receiveFloor(bytes, address, port);
    });
    const sockets: SocketPair = { voicePort, floorPort, voice, floor };
    return sockets;
  }

  /** Offers each datagram to the leg that has its SSRC, and then to the one at its address. */
  #open(
    localPort: number,
    takes: (media: LegMedia, bytes: Uint8Array, address: string, port: number) => boolean,
  ): Socket {
    return this.#ports.link.open(localPort, (bytes, address, port) => {
      const control = isRtcp(bytes);
      if (bytes.length <= MAX_MEDIA_BYTES && (control || bytes.length >= RTP_HEADER_BYTES)) {
        const named = this.#bySsrc.get(control ? rtcpSsrc(bytes) : rtpSsrc(bytes));
        if (named && takes(named, bytes, address, port)) return;
        const placed = this.#byAddress.size && this.#byAddress.get(endpointText({ address, port }));
        if (placed && placed !== named && takes(placed, bytes, address, port)) return;
      }
      this.dropped++;
    });
  }
}

function addressesOf({ ssrc, keepsAlive, voice, floor }: Sdp): string[] {
  const endpoints: Endpoint[] = floor ? [voice, floor] : [voice];
  return ssrc === undefined || !keepsAlive ? endpoints.map(endpointText) : [];
}
