/* The two slots. The SDK's `embedded:update` cannot tell of a trial, or end one. */
#include <stdbool.h>
#include <string.h>

#include "xsmc.h"

#include "app_update/include/esp_ota_ops.h"
#include "esp_system.h"

/* Of the write that is under way, or 0. */
static esp_ota_handle_t writing;

static const esp_partition_t *other_slot(void) { return esp_ota_get_next_update_partition(NULL); }

static void give_up(void) {
  if (writing) esp_ota_abort(writing);
  writing = 0;
}

/* From PSRAM, where the XS heap may be, ESP-IDF would stop the cache for each 32 bytes. */
static bool write_by_stack(const uint8_t *bytes, size_t length) {
  uint8_t copy[1024];
  for (size_t at = 0; at < length; at += sizeof copy) {
    const size_t count = length - at < sizeof copy ? length - at : sizeof copy;
    if (esp_ota_write(writing, memcpy(copy, &bytes[at], count), count) != ESP_OK) return false;
  }
  return true;
}

void xs_keyup_slot_bytes(xsMachine *the) {
  const esp_partition_t *slot = other_slot();
  xsmcSetInteger(xsResult, slot ? (xsIntegerValue)slot->size : 0);
}

void xs_keyup_firmware_is_on_trial(xsMachine *the) {
  esp_ota_img_states_t state;
  const bool is_known = esp_ota_get_state_partition(esp_ota_get_running_partition(), &state) == ESP_OK;
  xsmcSetBoolean(xsResult, is_known && state == ESP_OTA_IMG_PENDING_VERIFY);
}

void xs_keyup_firmware_keep(xsMachine *the) { esp_ota_mark_app_valid_cancel_rollback(); }

/* Each sector is erased as it is reached. Erasing the slot at once would stall for seconds. */
void xs_keyup_firmware_write(xsMachine *the) {
  void *bytes;
  xsUnsignedValue length;
  if (xsmcToInteger(xsArg(0)) == 0) {
    give_up();
    if (esp_ota_begin(other_slot(), OTA_WITH_SEQUENTIAL_WRITES, &writing) != ESP_OK) writing = 0;
  }
  xsmcGetBufferReadable(xsArg(1), &bytes, &length);
  if (writing && !write_by_stack(bytes, length)) give_up();
  xsmcSetBoolean(xsResult, writing != 0);
}

/* Choosing a slot checks its chip and its SHA-256, so `esp_ota_end` would only do that twice. */
void xs_keyup_firmware_install(xsMachine *the) {
  const bool was_written = writing != 0;
  give_up();
  xsmcSetBoolean(xsResult, was_written && esp_ota_set_boot_partition(other_slot()) == ESP_OK);
}

void xs_keyup_restart(xsMachine *the) { esp_restart(); }
