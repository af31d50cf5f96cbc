import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Sdk } from "./toolchain.js";

/** What ESP-IDF's build and the Xtensa compiler's C library would supply. */
const STAND_INS = {
  "sdkconfig.h": [
    "#define CONFIG_IDF_TARGET_ESP32S3 1",
    "#define CONFIG_IDF_TARGET_ARCH_XTENSA 1",
    "#define CONFIG_FREERTOS_NUMBER_OF_CORES 2",
    "#define CONFIG_FREERTOS_HZ 1000",
    "#define CONFIG_FREERTOS_MAX_TASK_NAME_LEN 16",
    "#define CONFIG_FREERTOS_TASK_NOTIFICATION_ARRAY_ENTRIES 1",
    "#define CONFIG_LWIP_IPV4 1",
    "#define CONFIG_LWIP_IPV6 1",
    "#define CONFIG_LWIP_IPV6_NUM_ADDRESSES 3",
    "#define CONFIG_LWIP_DHCP_COARSE_TIMER_SECS 1",
    "#define CONFIG_LWIP_TCP_OVERSIZE_MSS 1",
  ],
  "sys/reent.h": ["#pragma once", "struct _reent { int unused; };"],
  "machine/endian.h": ["#include <endian.h>"],
};

/** The SDK's own defines and folders. Its headers count as the system's, so only ours can warn. */
const RULES = [
  "LIBC = $(filter %/platform_include,$(C_INCLUDES))",
  "FOLDERS = $(patsubst -I%,-isystem%,$(filter-out $(LIBC),$(C_INCLUDES))) $(LIBC:-I%=-idirafter%)",
  "keyup-syntax: ; gcc -fsyntax-only -std=gnu17 -Wall -Werror -D__XTENSA__ $(C_DEFINES) $(filter -D%,$(subst -D ,-D,$(C_FLAGS))) -isystem$(STAND_INS) $(FOLDERS) $(SOURCES)",
];

/**
 * Checks C against ESP-IDF's real headers with the host's gcc, using the makefile that a link left
 * in `tmp`. Returns what gcc had to say, which is nothing if all is well.
 */
export function checkC(sdk: Sdk, tmp: string, sources: readonly string[]): string[] {
  const standIns = join(tmp, "stand-ins");
  for (const [name, lines] of Object.entries({ ...STAND_INS, "syntax.mk": RULES })) {
    mkdirSync(dirname(join(standIns, name)), { recursive: true });
    writeFileSync(join(standIns, name), `${lines.join("\n")}\n`);
  }
  const makefiles = ["-f", join(tmp, "makefile"), "-f", join(standIns, "syntax.mk")];
  const values = ["IDF_VERSION=none", `STAND_INS=${standIns}`, `SOURCES=${sources.join(" ")}`];
  const { status, stderr, error } = spawnSync("make", [...makefiles, ...values, "keyup-syntax"], {
    env: sdk.env,
    encoding: "utf8",
  });
  if (error) throw error;
  return status === 0 ? [] : stderr.trim().split("\n");
}
