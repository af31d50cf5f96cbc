// xs-detours.c between a caller compiled as the SDK's drivers are, and a pretend ESP-IDF.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { findSdk } from "../../../host-sim/device/toolchain.js";
import { PACKAGE_ROOT } from "../../../host-sim/files/package-root.js";
import { testWith } from "../../support/outside.js";
import { scratch } from "../../support/scratch.js";
import { testWithSdk } from "../../support/sdk.js";

const read = (path) => JSON.parse(readFileSync(join(PACKAGE_ROOT, path), "utf8"));
const FLAGS = read("hal/esp32/manifest.json").build.C_FLAGS_SUBPLATFORM.split("\t");

const FILES = {
  "esp_netif.h": `
    #pragma once
    typedef int esp_err_t, err_t, ip4_addr_t, i2s_chan_handle_t;
    typedef struct {
      struct { int slot_bit_width, ws_width; } slot_cfg;
      struct { int din; } gpio_cfg;
    } i2s_std_config_t;
    enum { I2S_GPIO_UNUSED = -1 };
    esp_err_t i2s_channel_init_std_mode(i2s_chan_handle_t, const i2s_std_config_t *);`,
  "driver/i2s_std.h": "#include <esp_netif.h>",
  "idf.c": `
    #include <stdio.h>
    #include <esp_netif.h>
    esp_err_t i2s_channel_init_std_mode(i2s_chan_handle_t channel, const i2s_std_config_t *c) {
      return printf("%c: %d %d\\n", channel, c->slot_cfg.slot_bit_width, c->slot_cfg.ws_width);
    }`,
  "sdk.c": `
    #include <esp_netif.h>
    int main(void) {
      i2s_channel_init_std_mode('i', &(i2s_std_config_t){{16, 16}, {6}});
      i2s_channel_init_std_mode('o', &(i2s_std_config_t){{16, 16}, {I2S_GPIO_UNUSED}});
    }`,
};

function callsOn(t, board) {
  const cwd = scratch(t);
  const bits = read(`hal/boards/${board}/manifest.json`).defines?.audioIn.i2s.slot_bits;
  const defines = bits ? `#define MODDEF_AUDIOIN_I2S_SLOT_BITS (${bits})` : "";
  for (const [name, text] of Object.entries({ ...FILES, "mc.defines.h": defines })) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), `${text}\n`);
  }
  const detours = join(PACKAGE_ROOT, "hal/esp32/xs-detours.c");
  execFileSync("gcc", ["-I.", "-c", "idf.c"], { cwd });
  execFileSync("gcc", ["-I.", ...FLAGS, "sdk.c", detours, "idf.o", "-o", "calls"], { cwd });
  return execFileSync(join(cwd, "calls"), { encoding: "utf8" }).trim().split("\n");
}

testWith(["gcc"], "the INMP441 gets 64 clocks a frame", (t) => {
  t.deepEqual(callsOn(t, "esp32s3"), ["i: 32 32", "o: 16 16"]);
});

testWith(["gcc"], "a board with a codec keeps the SDK's slots", (t) => {
  t.like(callsOn(t, "m5stack_cores3"), ["i: 16 16", "o: 16 16"]);
});

testWithSdk("the SDK's drivers make every call that is renamed", (t) => {
  const drivers = ["audioin/esp32/audioin.c", "socket/lwip/udp.c"]
    .map((path) => readFileSync(join(findSdk().found.root, "modules/io", path), "utf8"))
    .join();
  const renamed = FLAGS.flatMap((flag) => /^-D(\w+)=keyup_/.exec(flag)?.[1] ?? []);
  t.is(renamed.filter((name) => drivers.includes(`${name}(`)).length, 1);
});
