// What lies behind QEMU's access point. Every frame passes through here. QEMU's own NAT answers ARP
// and DHCP and reaches this machine's loopback; multicast and ESP-NOW never leave this process.
import { once } from "node:events";
import { createServer, type Socket } from "node:net";
import { PcapWriter } from "../../host-sim/files/pcap.js";
import { LOOPBACK } from "../../host-sim/sockets/node-ports.js";

/** QEMU's open access point on channel 1. */
export const SSID = "PICSimLabWifi";
export const MAC = Buffer.from("240ac4000001", "hex");
/** The board's network is loopback's, so the addresses in a server's SDP need no rewriting. */
const NAT = `net=127.0.0.0/24,host=${LOOPBACK},dhcpstart=127.0.0.15,ipv6=off`;
const [IPV4, ARP] = [0x0800, 0x0806];
/** QEMU's type for an 802.11 action frame on channel 1. */
const ACTION = 0xa10d;
const [UDP, DHCP_PORT] = [17, 67];
const ESPRESSIF = [0x18, 0xfe, 0x34];
const ELEMENT_BYTES = 250;
/** The headers of a capture's file and of its first record. */
const PCAP_BYTES = 40;

export class Network {
  /** While false, no frame passes. */
  isUp = true;
  /** One frame in this many is lost, each way. */
  losesOneIn = Infinity;
  /** Every UDP datagram that the board has sent. */
  sent = [];
  #sockets = new Set();
  #radios = [];
  #ends = [];
  #frames = { up: 0, down: 0 };

  /** Returns QEMU's arguments. */
  async plugIn() {
    const board = await frameSocket((frame) => this.#passes("up") && this.#fromBoard(frame));
    const nat = await frameSocket((frame) => this.#toBoard(frame));
    this.#ends = [board, nat];
    return [
      ["-nic", `socket,model=esp32_wifi,connect=${board.address}`],
      ["-netdev", `socket,id=lan,connect=${nat.address}`],
      ["-netdev", `user,id=nat,${NAT}`],
      ["-netdev", "hubport,id=to-lan,hubid=0,netdev=lan"],
      ["-netdev", "hubport,id=to-nat,hubid=0,netdev=nat"],
    ].flat();
  }

  unplug() {
    for (const end of this.#ends.splice(0)) end.close();
  }

  /** The link of a desktop handset on the same Wi-Fi. It carries multicast only. */
  multicastLink(address) {
    const open = (port, onDatagram) => {
      const socket = { port, onDatagram, groups: [] };
      this.#sockets.add(socket);
      return {
        join: (group) => socket.groups.push(group),
        close: () => this.#sockets.delete(socket),
        send: (bytes, destination) => {
          const datagram = { source: { address, port }, destination, bytes: bytes.slice() };
          this.#toBoard(ethernet(IPV4, ipPacket(datagram)));
          this.#multicast(datagram);
        },
      };
    };
    return { address: () => address, watch() {}, open };
  }

  /** The ESP-NOW radio of a desktop handset in range. */
  radio() {
    const waiting = [];
    const radio = {
      start: (onReadable) => (radio.hear = (frame) => waiting.push(frame) && onReadable()),
      read: (into) => waiting.shift()?.copy(into) ?? 0,
      send: (bytes, length) => {
        const frame = Buffer.from(bytes.subarray(0, length));
        this.#toBoard(ethernet(ACTION, actionOf(frame)));
        this.#broadcast(frame, radio);
      },
    };
    this.#radios.push(radio);
    return radio;
  }

  #passes(way) {
    return this.isUp && ++this.#frames[way] % this.losesOneIn !== 0;
  }

  #toBoard(frame) {
    if (this.#passes("down")) this.#ends[0]?.send(frame);
  }

  #fromBoard(frame) {
    const [type, packet] = [frame.readUInt16BE(12), frame.subarray(14)];
    if (type === ACTION) this.#broadcast(bodyOf(packet));
    const datagram = type === IPV4 && packet[9] === UDP ? datagramOf(packet) : undefined;
    if (datagram) this.sent.push(datagram);
    if (datagram) this.#multicast(datagram);
    const isForLoopback = type === IPV4 && packet.subarray(16, 20).join(".") === LOOPBACK;
    if (type === ARP || isForLoopback || datagram?.destination.port === DHCP_PORT) {
      this.#ends[1]?.send(frame);
    }
  }

  #multicast({ source, destination, bytes }) {
    setImmediate(() => {
      for (const { port, groups, onDatagram } of [...this.#sockets]) {
        if (port !== destination.port || !groups.includes(destination.address)) continue;
        onDatagram(Uint8Array.from(bytes), source.address, source.port);
      }
    });
  }

  #broadcast(frame, from) {
    for (const radio of this.#radios) if (radio !== from) setImmediate(radio.hear, frame);
  }
}

/** QEMU connects to it, and each frame follows its length. */
async function frameSocket(onFrame) {
  let peer: Socket | undefined;
  let held = Buffer.alloc(0);
  const server = createServer({ noDelay: true }, (socket) => {
    peer = socket.on("error", () => {});
    socket.on("data", (bytes) => {
      held = Buffer.concat([held, bytes]);
      while (held.length >= 4 && held.length >= 4 + held.readUInt32BE(0)) {
        const frame = held.subarray(4, 4 + held.readUInt32BE(0));
        held = held.subarray(4 + frame.length);
        onFrame(frame);
      }
    });
  });
  await once(server.listen(0, LOOPBACK), "listening");
  return {
    address: `${LOOPBACK}:${server.address().port}`,
    send: (frame) =>
      peer?.write(Buffer.concat([Buffer.of(0, 0, frame.length >> 8, frame.length), frame])),
    close() {
      peer?.destroy();
      server.close();
    },
  };
}

function ethernet(type, packet) {
  return Buffer.concat([
    Buffer.from("ffffffffffff240ac4000002", "hex"),
    Buffer.of(type >> 8, type),
    packet,
  ]);
}

function ipPacket(datagram) {
  let packet = new Uint8Array();
  const writer = new PcapWriter((file) => (packet = file.slice(PCAP_BYTES)));
  writer.add({ ...datagram, atMs: 0 });
  writer.flush();
  return packet;
}

function datagramOf(packet) {
  const udp = packet.subarray(4 * (packet[0] & 0x0f));
  const end = (at) => ({
    address: packet.subarray(12 + 4 * at, 16 + 4 * at).join("."),
    port: udp.readUInt16BE(2 * at),
  });
  const bytes = udp.subarray(8, udp.readUInt16BE(4));
  return { source: end(0), destination: end(1), dscp: packet[1] >> 2, ttl: packet[8], bytes };
}

/** ESP-NOW version 2: a vendor's action, 4 random bytes, and elements. QEMU cuts 4 bytes off the end. */
function actionOf(body) {
  const elements = [];
  for (let at = 0; at < body.length; at += ELEMENT_BYTES) {
    const piece = body.subarray(at, at + ELEMENT_BYTES);
    const more = at + ELEMENT_BYTES < body.length ? 0x10 : 0;
    elements.push(0xdd, piece.length + 5, ...ESPRESSIF, 4, 2 | more, ...piece);
  }
  const random = crypto.getRandomValues(new Uint8Array(4));
  return Buffer.of(127, ...ESPRESSIF, ...random, ...elements, 0, 0, 0, 0);
}

function bodyOf(action) {
  const pieces = [];
  for (let at = 8, more = true; more; at += 2 + action[at + 1]) {
    pieces.push(action.subarray(at + 7, at + 2 + action[at + 1]));
    more = (action[at + 6] & 0x10) !== 0;
  }
  return Buffer.concat(pieces);
}
