import { LOOPBACK, nodePorts } from "../../host-sim/sockets/node-ports.js";
import { sine } from "./signals.js";

/** A gateway with one radio, which sends 900 Hz for as long as it is keyed. */
export function usrpGateway(t, port, iwfPort) {
  const ports = nodePorts();
  t.teardown(() => ports.close());
  const socket = ports.link.open(port, () => {});
  const tone = sine(900);
  let sequence = 0;
  const send = (keyed) => {
    const packet = Buffer.alloc(keyed ? 352 : 32);
    packet.write("USRP");
    packet.writeUInt32BE(++sequence, 4);
    packet.writeUInt32BE(keyed ? 1 : 0, 12);
    for (let at = 0; keyed && at < 160; at++)
      packet.writeInt16LE(tone(160 * sequence + at), 32 + 2 * at);
    socket.send(packet, { address: LOOPBACK, port: iwfPort });
  };
  let dueMs = 0;
  const alarm = ports.clock.alarm(() => {
    send(true);
    dueMs += 20;
    alarm.set(dueMs);
  });
  return {
    key() {
      dueMs = ports.clock.nowMs();
      alarm.set(dueMs);
    },
    sendRubbish(count) {
      const to = { address: LOOPBACK, port: iwfPort };
      for (let sent = 0; sent < count; sent++) socket.send(Uint8Array.of(sent), to);
    },
    unkey() {
      alarm.set(Infinity);
      send(false);
    },
  };
}
