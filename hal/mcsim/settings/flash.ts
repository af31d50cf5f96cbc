// What mcsim has for `embedded:storage/flash`: a resource, which like flash is outside the heap.
import Resource from "Resource";
import type { Partitions } from "../../moddable/partition.js";

function readOnly(): never {
  throw new Error("read-only");
}

export default Object.freeze<Partitions>({
  open({ path }) {
    const bytes = new Uint8Array(new Resource(`${path}.bin`) as unknown as ArrayBuffer);
    return {
      read: (length, offset) => bytes.slice(offset, offset + length).buffer,
      write: readOnly,
      eraseBlock: readOnly,
      status: () => ({ size: bytes.length }),
    };
  },
});
