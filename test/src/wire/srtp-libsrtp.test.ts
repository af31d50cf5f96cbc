import { execFileSync, spawnSync } from "node:child_process";
import { createHmac } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { SeededRandom } from "../../../host-sim/simulator/world/seeded-random.js";
import { NODE_CRYPTO } from "../../../host-sim/sockets/node-crypto.js";
import { groupProtection } from "../../../src/call/keys.js";
import { encodeFloor } from "../../../src/wire/floor-codec.js";
import { SrtpLeg } from "../../../src/wire/srtp-leg.js";
import { fromHex, toHex } from "../../../src/wire/text.js";
import { testNeeding } from "../../support/outside.js";
import { bytesOf } from "../../support/srtp.js";
import { voicePacket } from "../../support/voice-packet.js";

// Stated here, so that a change to the code's own number fails the test.
const MAX_PLAIN_STREAMS = 16;
const MAX_SEALED_STREAMS = 64;

const folder = mkdtempSync(join(tmpdir(), "keyup-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
const PEER = join(folder, "srtp-peer");
const SOURCE = fileURLToPath(new URL("srtp-peer.c", import.meta.url));
const present = spawnSync("cc", ["-E", "-"], { input: "#include <srtp2/srtp.h>" }).status === 0;
if (present) execFileSync("cc", ["-Wall", "-Werror", "-o", PEER, SOURCE, "-lsrtp2"]);
const withLibsrtp = (title, body) => testNeeding("cc and libsrtp2", present, title, body);

const MASTER = Uint8Array.from({ length: 28 }, (_, at) => 37 * at + 11);
const REQUEST = encodeFloor({ type: "request", ssrc: 0x9000000a, priority: 50 });
const leg = () => new SrtpLeg(NODE_CRYPTO, MASTER, MASTER);

/** What one run of libsrtp makes of each packet; undefined where it refuses. */
function libsrtp(verb, packets, ...keys) {
  const input = packets.map((packet) => `${verb} ${toHex(packet)}\n`).join("");
  const output = execFileSync(PEER, (keys.length ? keys : [MASTER]).map(toHex), { input });
  return output.toString().trimEnd().split("\n").map(fromHex);
}

const sealAll = (sealer, packets) => packets.map((packet) => sealer.sealVoice(packet).slice());
const openAll = (opener, packets) => packets.map((packet) => opener.openVoice(packet)?.slice());
const withoutExtension = (packet) =>
  packet && Uint8Array.of(packet[0] & ~0x10, ...packet.subarray(1, 12), ...packet.subarray(24));

/** Two talkers at once, with gaps and packets out of order, through two wraps. */
const CONVERSATION = [65533, 65535, 65536, 65534, 65537, 90000, 120000, 131073, 131072].flatMap(
  (sequence) => [voicePacket(0xf0000001, sequence), voicePacket(2, sequence - 60000)],
);

withLibsrtp("libsrtp opens our voice with no help, through reordering and wraps", (t) => {
  const opened = libsrtp("open-rtp", sealAll(leg(), CONVERSATION));
  t.deepEqual(opened.map(withoutExtension), CONVERSATION);
});

withLibsrtp("we open libsrtp's voice through reordering and wraps, and only once", (t) => {
  const sealed = libsrtp("seal-rtp", CONVERSATION);
  const listener = leg();
  t.deepEqual(openAll(listener, sealed), CONVERSATION);
  t.deepEqual(new Set(openAll(listener, sealed)), new Set([undefined]));
});

withLibsrtp("we open libsrtp's voice with CSRCs, a header extension and padding", (t) => {
  const packet = bytesOf("b1000007 00000000 00000005 00000009 bede0001 10aa0000 ffffffff 00000004");
  t.deepEqual(openAll(leg(), libsrtp("seal-rtp", [packet])), [packet]);
});

withLibsrtp("plain streams beyond the limit are refused, and the others go on", (t) => {
  const first = Array.from({ length: MAX_PLAIN_STREAMS + 1 }, (_, ssrc) => voicePacket(ssrc, 1));
  const opened = openAll(leg(), libsrtp("seal-rtp", [...first, voicePacket(0, 2)]));
  t.deepEqual(opened, [...first.slice(0, -1), undefined, voicePacket(0, 2)]);
});

withLibsrtp("the extension's rollover counter lets libsrtp enter late", (t) => {
  const late = sealAll(leg(), CONVERSATION).slice(-4, -2);
  t.deepEqual(libsrtp("open-rtp", late), [undefined, undefined]);
  t.deepEqual(libsrtp("join-rtp", late).map(withoutExtension), CONVERSATION.slice(-4, -2));
});

withLibsrtp("it also lets libsrtp follow repeated numbers and forgotten talkers", (t) => {
  const talkers = Array.from({ length: MAX_SEALED_STREAMS + 2 }, (_, ssrc) => ssrc);
  const packets = [0, 0, ...talkers, 0, 1].map((ssrc) => voicePacket(ssrc, 9, 4));
  t.deepEqual(libsrtp("join-rtp", sealAll(leg(), packets)).map(withoutExtension), packets);
});

withLibsrtp("floor control passes both ways, and libsrtp too refuses a replay", (t) => {
  const ours = leg();
  const sealed = [ours.sealFloor(REQUEST), ours.sealFloor(REQUEST)];
  t.deepEqual(libsrtp("open-rtcp", [...sealed, sealed[0]]), [REQUEST, REQUEST, undefined]);
  const theirs = libsrtp("seal-rtcp", [REQUEST, REQUEST]);
  t.deepEqual(
    theirs.map((packet) => ours.openFloor(packet)),
    [REQUEST, REQUEST],
  );
});

withLibsrtp("off-network packets pass both ways, with the session in the MKI", (t) => {
  const key = "00112233445566778899aabbccddeeff";
  const member = (name) =>
    groupProtection(NODE_CRYPTO, new SeededRandom(1, name), key, "sip:ops@fleet.example");
  const ana = member("ana");
  const voice = sealAll(ana, CONVERSATION);
  const mki = voice[0].slice(-16);
  const secret = createHmac("sha256", fromHex(key)).update("group sip:ops@fleet.example").digest();
  const master = createHmac("sha256", secret).update(mki.subarray(4)).digest().subarray(0, 28);

  const opened = libsrtp("open-rtp", voice, master, mki);
  t.deepEqual(opened.map(withoutExtension), CONVERSATION);
  t.deepEqual(libsrtp("open-rtcp", [ana.sealFloor(REQUEST)], master, mki), [REQUEST]);

  const ben = member("ben");
  t.deepEqual(openAll(ben, libsrtp("seal-rtp", opened, master, mki)), CONVERSATION);
  t.deepEqual(ben.openFloor(libsrtp("seal-rtcp", [REQUEST], master, mki)[0]), REQUEST);
});
