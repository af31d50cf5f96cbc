import test from "ava";
import { NODE_CRYPTO } from "../../host-sim/sockets/node-crypto.js";
import { agreedProtection } from "../../src/call/on-network/leg-keys.js";
import { isVoicePacket } from "../../src/wire/rtp.js";
import { decodeSip } from "../../src/wire/sip.js";
import { sdpIn } from "../../src/wire/sip-invitation.js";
import { conversation, KINDS, keyOf, SECRETS } from "../support/keyed.js";
import { run } from "../support/run.js";
import { watchedCrypto } from "../support/srtp.js";

const joined = (packets) => Buffer.concat(packets.map(({ bytes }) => bytes));
const withoutSip = (packets) => packets.filter(({ bytes }) => decodeSip(bytes) === undefined);
const locksOf = ({ screens }) => [...new Set(screens.map(({ encrypted }) => encrypted))];

for (const kind of KINDS) {
  const keyed = run(conversation(kind));
  const clear = run(conversation(kind, { keyed: false }));

  test(`${kind}: a keyed fleet works as a clear one does, and the handsets show which it is`, (t) => {
    t.deepEqual([keyed.failures, clear.failures], [[], []]);
    t.deepEqual(keyed.showsOf("ana"), clear.showsOf("ana"));
    t.deepEqual([locksOf(keyed), locksOf(clear)], [[true], [false]]);
  });

  test(`${kind}: the air carries no voice, floor message or secret in the clear`, (t) => {
    const air = joined(keyed.packets);
    // The voices are steady tones, so these pieces would recur whatever the timing.
    const voice = clear.packets.filter(({ bytes }) => isVoicePacket(bytes));
    t.true(voice.length > 20);
    t.false(voice.some(({ bytes }) => air.includes(bytes.subarray(60, 76))));
    for (const text of ["MCPT", "sip:"]) {
      t.true(joined(withoutSip(clear.packets)).includes(text));
      t.false(joined(withoutSip(keyed.packets)).includes(text));
    }
    for (const secret of SECRETS) t.false(air.includes(secret), secret);
    for (const key of SECRETS.filter((secret) => /^[0-9a-f]+$/.test(secret)))
      t.false(air.includes(key, "hex"), key);
  });

  test(`${kind}: no nonce repeats through restarts, roaming, loss and duplicates`, (t) => {
    const { crypto, watch } = watchedCrypto();
    const upsets = [
      { restart: "ben" },
      { restart: "server" },
      { roam: { ben: "1s" } },
      { restart: "ana" },
    ];
    const steps = [...upsets, undefined].flatMap((upset, round) => {
      const at = (ms) => `${8000 * round + ms}ms`;
      return [
        ...(kind === "private" ? [{ at: at(5000), call: ["ana", "ben"] }] : []),
        { at: at(6000), press: "ana" },
        { at: at(6300), press: "ben" },
        { at: at(7400), release: "ana" },
        { at: at(7400), expect: { shows: { ben: "talking" } } },
        { at: at(7500), release: "ben" },
        ...(upset ? [{ at: at(7500), ...upset }] : []),
      ];
    });
    const network = { loss: "5%", duplicate: "20%", jitter: "40ms" };
    const tap = { crypto, unsealed: () => undefined };
    t.deepEqual(run(conversation(kind, { steps, network }), { tap }).failures, []);
    t.true(watch.seals > 300);
    t.deepEqual(watch.repeats, []);
  });
}

for (const kind of ["on-network", "off-network"]) {
  test(`${kind}: a handset that is switched on mid-sentence hears the talker`, (t) => {
    const steps = [
      { at: "2s", press: "ana" },
      { at: "3s", restart: "cy" },
      { at: "4s", expect: { hears: { cy: ["ana"] } } },
    ];
    t.deepEqual(run(conversation(kind, { steps })).failures, []);
  });
}

test("a recording of a private call opens with its party's key, and with no other", (t) => {
  const { packets } = run(conversation("private"));
  const ofAna = packets.filter(({ atMs, from, to }) => atMs >= 2000 && [from, to].includes("ana"));
  const [offer, answer] = ["ana", "server"].map((sender) =>
    ofAna
      .filter(({ from }) => from === sender)
      .map(({ bytes }) => decodeSip(bytes))
      .map((message) => message && sdpIn(message))
      .find(Boolean),
  );
  const terms = { kind: "private", uri: "sip:ben@fleet.example", offer, answer };
  const openedWith = (name) => {
    const protection = agreedProtection(NODE_CRYPTO, keyOf(name), terms, "handset");
    return ofAna.filter(({ bytes }) => protection.openVoice(bytes.slice())).length;
  };
  t.true(openedWith("ana") > 20);
  t.deepEqual([openedWith("ben"), openedWith("cy")], [0, 0]);
  t.false(packets.some(({ to, bytes }) => to === "cy" && isVoicePacket(bytes)));
});
