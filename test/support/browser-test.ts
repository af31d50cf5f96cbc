import { executablePath } from "./browser.js";
import { testNeeding } from "./outside.js";

export function testInChromium(title, body) {
  testNeeding("chromium", Boolean(executablePath), title, body);
}
