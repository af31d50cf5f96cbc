import test from "ava";
import { findSdk } from "../../host-sim/device/toolchain.js";
import { mcsimLacks } from "./mcsim.js";

/** The SDK is its user's to install, so these tests are skipped without it even in CI. */
function testUnless(lacking, title, body) {
  if (lacking) test.skip(`${title} (needs ${lacking})`, body);
  else {
    test.serial(title, (t) => {
      // The first build for mcsim compiles XS, and a busy emulator is slow to fetch an image.
      t.timeout(1_800_000);
      return body(t);
    });
  }
}

export function testWithSdk(title, body) {
  testUnless(findSdk().missing && "the Moddable SDK", title, body);
}

export function testInMcsim(title, body) {
  testUnless(mcsimLacks(), title, body);
}

export function testInEmulator(title, body) {
  testUnless(!process.env.KEYUP_IMAGE && "npm run firmware:boot", title, body);
}
