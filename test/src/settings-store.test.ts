import { readFileSync } from "node:fs";
import test from "ava";
import fc from "fast-check";
import { packSettings, unpacked } from "../../host-sim/fleet/pack-settings.js";
import { provisioningFor } from "../../host-sim/fleet/provisioning.js";
import { fleetFrom } from "../../host-sim/fleet/read-fleet.js";
import { MemoryFlash } from "../../host-sim/sockets/memory-flash.js";
import { NODE_CRYPTO } from "../../host-sim/sockets/node-crypto.js";
import { digestOfPacked, flashHolding, provenCopy } from "../../host-sim/sockets/settings-flash.js";
import { SettingsStore } from "../../src/settings-store.js";
import { itemWithUri } from "../../src/wire/stored-settings.js";

const start = (flash) => new SettingsStore(flash, NODE_CRYPTO);
const named = (ssid, padding = 0) => ({ wifi: { ssid }, padding: "x".repeat(padding) });
const holding = (root) => flashHolding(packSettings(root));
const ssidOf = (flash) => start(flash).root?.wifi.ssid;

function install(store, root) {
  const packed = packSettings(root);
  for (let at = 0; at < packed.length; at += 1024) store.write(at, packed.subarray(at, at + 1024));
  return store.commit(packed.length, digestOfPacked(packed));
}

/** A hundred users with the longest names, all in `groups` off-network groups. */
function largest(groups, count = 100) {
  const long = (name) => name.padEnd(110, "x");
  const members = Array.from({ length: count }, (_, index) => long(`user${index}`));
  const group = (index) => [
    long(`g${index}`),
    { members: members.slice(0, count - index), mode: "off-network" },
  ];
  const fleet = fleetFrom({
    users: Object.fromEntries(members.map((name) => [name, {}])),
    groups: Object.fromEntries(Array.from({ length: groups }, (_, index) => group(index))),
  });
  return provisioningFor(fleet, fleet.users.get(members[0]));
}

test("any JSON comes back as it went in, whatever keys later settings have", (t) => {
  const key = fc.constantFrom("groups", "members", "contacts", "later");
  const few = { maxLength: 3 };
  const json = fc.jsonValue({ maxDepth: 2 });
  const value = fc.oneof(json, fc.array(fc.dictionary(key, fc.array(json, few)), few));
  fc.assert(
    fc.property(fc.dictionary(key, value), fc.string({ unit: "binary" }), (rest, text) => {
      const root = JSON.parse(JSON.stringify({ ...rest, text, mark: '{"$list":[0,1]}' }));
      t.deepEqual(unpacked(start(holding(root)).root), root);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test("settings of version 1 open whole", (t) => {
  const file = (name) => readFileSync(new URL(`version-1/${name}`, import.meta.url), "utf8");
  const flash = new MemoryFlash(184 * 1024);
  flash.write(0, Buffer.from(file("settings.hex").replace(/\s/g, ""), "hex"));
  t.deepEqual(unpacked(start(flash).root), JSON.parse(file("settings.json")));
});

test("the largest fleet fits, and its lists stay in flash", (t) => {
  const provisioning = largest(64);
  const flash = holding(provisioning);
  let parsedBytes = 0;
  const text = flash.text.bind(flash);
  flash.text = (offset, length) => {
    parsedBytes += length;
    return text(offset, length);
  };
  const { root } = start(flash);
  t.true(parsedBytes < 1024, `${parsedBytes}`);
  t.deepEqual(unpacked(root), JSON.parse(JSON.stringify(provisioning)));
  const { members } = root.settings.groups.at(0);
  const { uri } = itemWithUri(members, provisioning.settings.groups[0].members[99].uri);
  parsedBytes = 0;
  t.deepEqual([itemWithUri(members, uri).uri, members.at(99).uri, parsedBytes], [uri, uri, 0]);
  t.is(itemWithUri(members, "sip:stranger@fleet.example"), undefined);
});

test("settings that do not fit are refused, with the cause", (t) => {
  t.throws(() => packSettings(largest(1, 500)), { message: /do not fit the 88 KiB.*Off-network/ });
});

test("a power cut at any byte of a change leaves the old settings or the new", (t) => {
  const seen = [];
  // Two sectors are erased first. Past its first bytes each is blank, so a cut there is as any other.
  const step = (cutAfter) => (cutAfter < 8192 && cutAfter % 4096 >= 256 ? 256 : 1);
  for (let cutAfter = 0, wasCut = true; wasCut; cutAfter += step(cutAfter)) {
    // Both copies have been used.
    const flash = holding(named("oldest"));
    install(start(flash), named("old"));
    start(flash).judge("proven");
    wasCut = false;
    flash.cutPowerAfter(cutAfter, () => (wasCut = true));
    if (install(start(flash), named("new"))) start(flash).judge("proven");
    flash.powerOn();
    const ssid = ssidOf(flash);
    if (ssid !== seen.at(-1)) seen.push(ssid);
  }
  t.deepEqual(seen, ["old", "new"]);
});

test("settings of many sectors replace others as long", (t) => {
  const flash = holding(named("first", 15_000));
  for (const ssid of ["second", "third!"]) {
    t.true(install(start(flash), { ...named(ssid), padding: ssid.repeat(2500) }));
    start(flash).judge("proven");
    t.is(ssidOf(flash), ssid);
  }
});

test("new settings that fail are left for the proven ones, until they are tried again", (t) => {
  const flash = holding(named("old"));
  install(start(flash), named("new"));
  for (let failures = 1; failures < 400; failures++) {
    const trial = start(flash);
    t.like(trial, { onTrial: true, changesRoute: true, root: { wifi: { ssid: "new" } } });
    trial.judge("failed");
    const back = start(flash);
    t.like(back, { onTrial: false, root: { wifi: { ssid: "old" } } });
    t.true(failures < 300 ? back.failures === failures : back.failures > 0);
    back.tryAgain();
  }
  start(flash).judge("proven");
  t.deepEqual(
    Array.from({ length: 5 }, () => ssidOf(flash)),
    Array(5).fill("new"),
  );
});

test("settings with which the firmware crashes get three starts, and each retry counts", (t) => {
  const flash = holding(named("old"));
  install(start(flash), named("new"));
  t.deepEqual(
    Array.from({ length: 5 }, () => ssidOf(flash)),
    ["new", "new", "new", "old", "old"],
  );
  start(flash).tryAgain();
  t.deepEqual([ssidOf(flash), start(flash).failures], ["new", 2]);
});

test("a copy with any bit flipped is passed over", (t) => {
  const flash = holding(named("old"));
  install(start(flash), named("new"));
  start(flash).judge("proven");
  const whole = flash.read(0, flash.size);
  const end = 92 * 1024 + 64 + packSettings(named("new")).length;
  for (let bit = 8 * 92 * 1024; bit < 8 * end; bit++) {
    const at = bit >> 3;
    if (at >= 92 * 1024 + 32 && at < 92 * 1024 + 64) continue;
    const damaged = new MemoryFlash(flash.size);
    damaged.write(0, whole.subarray(0, 200));
    whole[at] ^= 1 << (bit & 7);
    damaged.write(92 * 1024, whole.subarray(92 * 1024, end));
    whole[at] ^= 1 << (bit & 7);
    t.is(ssidOf(damaged), "old");
  }
});

test("no bytes in the partition stop the start, even with a good checksum", (t) => {
  const good = packSettings(largest(2, 3));
  const changes = fc.array(fc.tuple(fc.nat(good.length - 1), fc.nat(255)), { maxLength: 30 });
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 200 }), changes, (noise, changed) => {
      const flash = new MemoryFlash(184 * 1024);
      flash.write(0, Uint8Array.of(0x4b, 0x55, 0x50, 0x53, ...noise));
      t.is(start(flash).root, undefined);
      const mangled = good.slice();
      for (const [at, byte] of changed) mangled[at] = byte;
      for (const packed of [mangled, Uint8Array.of(1, ...noise)]) start(flashHolding(packed));
    }),
    { seed: 2, numRuns: 500 },
  );
});

test("settings of a later version are named as such, and older ones are used instead", (t) => {
  const later = packSettings(named("later")).fill(2, 0, 1);
  t.like(start(flashHolding(later)), { root: undefined, tooNew: true });
  const flash = holding(named("old"));
  const store = start(flash);
  store.write(0, later);
  t.false(store.commit(later.length, digestOfPacked(later)));
  flash.write(92 * 1024, provenCopy(later, 2));
  t.is(ssidOf(flash), "old");
});
