// Rubbish and unauthenticated requests for a server on loopback, at a fixed rate, until stopped.
import { randomBytes, randomInt } from "node:crypto";
import { LOOPBACK } from "../../host-sim/sockets/node-ports.js";
import { writeRtpHeader } from "../../src/wire/rtp.js";
import { FLOOR_PORT_OFFSET, VOICE_PORT_OFFSET } from "../../src/wire/sip-port.js";

export const FLOOD_PER_SECOND = 5000;
/** The server limits each sender, so one alone would be too easy. */
export const FLOOD_SENDERS = 100;

function request(method, { name }, domain, port) {
  const id = randomBytes(8).toString("hex");
  const target = method === "INVITE" ? `sip:g0@${domain}` : `sip:${name}@${domain}`;
  const lines = [
    `${method} ${target} SIP/2.0`,
    `Via: SIP/2.0/UDP ${LOOPBACK}:${port};branch=z9hG4bK${id}`,
    `From: <sip:${name}@${domain}>;tag=${id}`,
    `To: <${target}>`,
    `Call-ID: ${id}`,
    `CSeq: 1 ${method}`,
    `Contact: <sip:${name}@${LOOPBACK}:${port}>`,
    "Max-Forwards: 70",
    "Content-Length: 0",
  ];
  return Buffer.from(`${lines.join("\r\n")}\r\n\r\n`);
}

/** Five kinds in turn. Gives a function that stops it and tells how many were sent in a second. */
export function startFlood(link, firstPort, { fleet, serverPort, ssrcs }) {
  const users = [...fleet.users.values()];
  const any = (list) => list[randomInt(list.length)];
  const noise = randomBytes(1400);
  const rubbish = () => noise.subarray(randomInt(noise.length));
  const forgedVoice = () => {
    const packet = randomBytes(200);
    writeRtpHeader(packet, 0, false, randomInt(0x10000), 0, any(ssrcs));
    return packet;
  };
  const kinds = [
    (port) => [0, request("REGISTER", any(users), fleet.domain, port)],
    (port) => [0, request("INVITE", any(users), fleet.domain, port)],
    () => [0, rubbish()],
    () => [any([VOICE_PORT_OFFSET, FLOOR_PORT_OFFSET]), rubbish()],
    () => [VOICE_PORT_OFFSET, forgedVoice()],
  ];
  const sockets = Array.from({ length: FLOOD_SENDERS }, (_, n) =>
    link.open(firstPort + n, () => {}),
  );
  const startMs = performance.now();
  const elapsedS = () => (performance.now() - startMs) / 1000;
  let sent = 0;
  const timer = setInterval(() => {
    for (const due = FLOOD_PER_SECOND * elapsedS(); sent < due; sent++) {
      const sender = randomInt(FLOOD_SENDERS);
      const [offset, bytes] = kinds[sent % kinds.length](firstPort + sender);
      sockets[sender].send(bytes, { address: LOOPBACK, port: serverPort + offset });
    }
  }, 1);
  return () => {
    clearInterval(timer);
    return sent / elapsedS();
  };
}
