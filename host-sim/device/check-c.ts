import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Sdk } from "./toolchain.js";

/** What ESP-IDF's build and the Xtensa compiler's C library would supply. */
const STAND_INS = {
  "sdkconfig.h": [
    "#define CONFIG_IDF_TARGET_ESP32S3 1",
    "#define CONFIG_IDF_TARGET_ARCH_XTENSA 1",
    "#define CONFIG_SOC_RTC_SLOW_MEM_SUPPORTED 1",
    "#define CONFIG_ESP_CONSOLE_UART 1",
    "#define CONFIG_ESP_CONSOLE_UART_NUM 0",
    "#define CONFIG_ESP_CONSOLE_USB_SERIAL_JTAG_ENABLED 1",
    "#define CONFIG_ESP_DEFAULT_CPU_FREQ_MHZ 240",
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

/** Flags that only the Xtensa compiler knows, that ask for output, or that choose the warnings. */
const NOT_FOR_GCC = "-c -m% -M% -W%";

/** The SDK's headers count as the system's, so only our C can warn. */
const RULES = [
  "LIBC = $(filter %/platform_include,$(C_INCLUDES))",
  "FOLDERS = $(patsubst -I%,-isystem%,$(filter-out $(LIBC),$(C_INCLUDES))) $(LIBC:-I%=-idirafter%)",
  "keyup-flags: ; printf '%s\\n' $(C_DEFINES) $(C_FLAGS)",
  `keyup-syntax: ; gcc -fsyntax-only $(C_DEFINES) $(filter-out ${NOT_FOR_GCC},$(C_FLAGS)) -Wall -Werror -D__XTENSA__ -isystem$(STAND_INS) $(FOLDERS) $(SOURCES)`,
];

/**
 * Complaints about the flags as the compiler gets them, from the makefile that a link left in `tmp`
 * and through the shell. It needs no compiler.
 */
export function checkFlags(sdk: Sdk, tmp: string): string[] {
  const { status, stdout, stderr } = make(sdk, tmp, ["keyup-flags"]);
  if (status !== 0) return stderr.trim().split("\n");
  return stdout
    .split("\n")
    .filter((flag) => /\s-/.test(flag))
    .map(
      (flag) =>
        `The compiler would get "${flag}" as one flag. mcconfig escapes the spaces in a ` +
        "manifest's build variable, so put tabs between flags.",
    );
}

/**
 * Checks C against ESP-IDF's real headers with the host's gcc and the makefile's flags. Returns what
 * gcc had to say, which is nothing if all is well.
 */
export function checkC(sdk: Sdk, tmp: string, sources: readonly string[]): string[] {
  const { status, stderr } = make(sdk, tmp, [`SOURCES=${sources.join(" ")}`, "keyup-syntax"]);
  return status === 0 ? [] : stderr.trim().split("\n");
}

function make(sdk: Sdk, tmp: string, args: readonly string[]): SpawnSyncReturns<string> {
  const standIns = join(tmp, "stand-ins");
  for (const [name, lines] of Object.entries({ ...STAND_INS, "check.mk": RULES })) {
    mkdirSync(dirname(join(standIns, name)), { recursive: true });
    writeFileSync(join(standIns, name), `${lines.join("\n")}\n`);
  }
  const makefiles = ["-f", join(tmp, "makefile"), "-f", join(standIns, "check.mk")];
  const values = ["IDF_VERSION=none", `STAND_INS=${standIns}`];
  const env = { ...sdk.env, IDF_PATH: sdk.env.IDF_PATH || tmp };
  const result = spawnSync("make", [...makefiles, ...values, ...args], { env, encoding: "utf8" });
  if (result.error) throw result.error;
  return result;
}
