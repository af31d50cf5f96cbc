import type { Log } from "../../ports/log.js";

export const ESP32_LOG = Object.freeze<Log>({ write: native("xs_keyup_log") });
