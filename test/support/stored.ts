import { unpacked } from "../../host-sim/fleet/pack-settings.js";
import { MemoryFlash } from "../../host-sim/sockets/memory-flash.js";
import { NODE_CRYPTO } from "../../host-sim/sockets/node-crypto.js";
import { SettingsStore } from "../../src/settings-store.js";

/** What a handset starts with, if this is all of its flash. */
export function storedIn(wholeFlash) {
  const partition = new MemoryFlash(184 * 1024);
  partition.write(0, wholeFlash.subarray(0x12000, 0x40000));
  const { root } = new SettingsStore(partition, NODE_CRYPTO);
  return root && unpacked(root);
}
