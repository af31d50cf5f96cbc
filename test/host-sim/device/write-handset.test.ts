import test from "ava";
import fc from "fast-check";
import { boardNamed } from "../../../host-sim/device/boards.js";
import { withSettings } from "../../../host-sim/device/partitions.js";
import { writeThrough } from "../../../host-sim/device/write-handset.js";
import { parseImage } from "../../../host-sim/files/firmware-image.js";
import { packSettings } from "../../../host-sim/fleet/pack-settings.js";
import { imageFor } from "../../support/images.js";
import { storedIn } from "../../support/stored.js";

const IMAGE = imageFor("esp32s3", { bytes: 2000 });

/** Writes settings to `flash`, and stops after so many bytes. An erasure counts as one. */
function writeSettings(flash, ssid, budget = Infinity) {
  let left = budget;
  const bootloader = {
    ...{ chip: "ESP32-S3", chipId: 9, flashMb: 4 },
    read: async (offset, length) => flash.subarray(offset, offset + length),
    async write(offset, bytes) {
      const used = bytes.subarray(0, 200).findLastIndex((byte) => byte !== 0xff) + 1;
      if (left-- > 0) flash.fill(0xff, offset, offset + bytes.length);
      flash.set(bytes.subarray(0, Math.max(0, Math.min(used, left))), offset);
      left -= used;
      if (left < 0) throw new Error("cut");
    },
  };
  const order = { board: boardNamed("esp32s3"), packedSettings: packSettings({ wifi: { ssid } }) };
  return writeThrough(bootloader, order, { say() {} }).then(
    () => true,
    () => false,
  );
}

test("a cable that is pulled at any byte leaves the old settings or the new, even twice", async (t) => {
  const seen = new Set();
  for (let budget = 0, done = false; !done; budget++) {
    const flash = withSettings(IMAGE, { wifi: { ssid: "old" } });
    done = await writeSettings(flash, "new", budget);
    const first = storedIn(flash)?.wifi.ssid;
    seen.add(first);
    await writeSettings(flash, "newer", 70);
    t.is(storedIn(flash)?.wifi.ssid, first);
  }
  t.deepEqual([...seen], ["old", "new"]);
});

test("an image with any byte changed is refused, or gives the same programs", (t) => {
  const good = parseImage(IMAGE);
  t.like(good, { board: "esp32s3", version: "1.0.0", chipId: 9, flashMb: 4 });
  const place = fc.oneof(
    ...[0, 0x8000, 0x40000].map((start) => fc.integer({ min: start, max: start + 255 })),
    fc.nat(IMAGE.length - 1),
  );
  const changes = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 4 });
  const length = fc.oneof(fc.constant(IMAGE.length), place);
  fc.assert(
    fc.property(changes, length, (changed, kept) => {
      const bytes = Buffer.from(IMAGE);
      for (const [at, byte] of changed) bytes[at] = byte;
      const image = parseImage(bytes.subarray(0, kept));
      if (typeof image === "string") return true;
      return image.firmware.equals(good.firmware) && image.bootloader.equals(good.bootloader);
    }),
    { seed: 1, numRuns: 1500 },
  );
});
