import { MemoryFlash } from "../../host-sim/sockets/memory-flash.js";
import { NODE_CRYPTO } from "../../host-sim/sockets/node-crypto.js";
import { SettingsStore } from "../../src/settings-store.js";

/** Stored settings with every list read out of flash. */
export function plain(root) {
  const read = (_key, value) => (typeof value?.findIndex === "function" ? [...value] : value);
  return JSON.parse(JSON.stringify(root, read));
}

/** What a handset starts with, if this is all of its flash. */
export function storedIn(wholeFlash) {
  const partition = new MemoryFlash(184 * 1024);
  partition.write(0, wholeFlash.subarray(0x12000, 0x40000));
  const { root } = new SettingsStore(partition, NODE_CRYPTO);
  return root && plain(root);
}
