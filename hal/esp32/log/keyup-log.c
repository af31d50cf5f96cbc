#include "keyup-log.h"

#include <stdarg.h>
#include <stdbool.h>
#include <string.h>

#include "esp_attr.h"
#include "esp_heap_caps.h"
#include "esp_system.h"
#include "esp_timer.h"
#include "freertos/FreeRTOS.h"
#include "nvs_flash/include/nvs.h"

#include "keyup-console.h"
#include "keyup-ring.h"

enum { LINE_BYTES = 200, CRASH_BYTES = 160, DECIMAL_BYTES = 11 };
enum { BUSY_US = 10000, IDLE_US = 200000 };
/* A fall of the lowest free heap is worth a line if it is this large, and this long after the last. */
enum { HEAP_STEP_BYTES = 1024, HEAP_EVERY_MS = 5000 };
/* "KLG1". Memory that has just been powered holds anything. */
enum { MARK = 0x4b4c4731 };
/* `keyup logs` sends this. No line holds it, so a terminal's echo cannot ask. */
enum { ENQUIRY = 0x05 };
static const char HEADING[] = "\r\n--- Keyup log ---\r\n";

/* This memory outlives every restart but a power cut. */
static RTC_NOINIT_ATTR struct {
  uint32_t mark;
  char crash[CRASH_BYTES];
  KeyupRing ring;
  /* How far each console has got, so that the last lines before a restart are printed after it. */
  uint32_t places[KEYUP_MAX_CONSOLES];
} kept;

static bool owes_heading[KEYUP_MAX_CONSOLES];

static portMUX_TYPE lock = portMUX_INITIALIZER_UNLOCKED;
static esp_timer_handle_t timer;
static char last_crash[CRASH_BYTES];
static bool has_just_crashed;

/* printf would need more stack than the tasks of ESP-IDF have to spare. */
static const char *decimal(uint32_t number, char digits[DECIMAL_BYTES]) {
  char *first = &digits[DECIMAL_BYTES - 1];
  *first = 0;
  do *--first = (char)('0' + number % 10);
  while ((number /= 10) > 0);
  return first;
}

/* Adds what fits of `text`, with a space for each control character. */
static void append(char *line, size_t size, const char *text) {
  size_t length = strlen(line);
  for (; *text && length + 1 < size; text++) {
    line[length++] = (uint8_t)*text < ' ' || *text == 0x7f ? ' ' : *text;
  }
  line[length] = 0;
}

void keyup_log(const char *first, ...) {
  const int64_t now_ms = esp_timer_get_time() / 1000;
  char line[LINE_BYTES] = "", digits[DECIMAL_BYTES];
  append(line, sizeof line, decimal((uint32_t)(now_ms / 1000), digits));
  append(line, sizeof line, ".");
  append(line, sizeof line, decimal((uint32_t)(1000 + now_ms % 1000), digits) + 1);
  append(line, sizeof line, " ");
  va_list rest;
  va_start(rest, first);
  for (const char *text = first; text; text = va_arg(rest, const char *)) {
    append(line, sizeof line, text);
  }
  va_end(rest);
  portENTER_CRITICAL(&lock);
  keyup_ring_add(&kept.ring, line, strlen(line));
  keyup_ring_add(&kept.ring, "\r\n", 2);
  portEXIT_CRITICAL(&lock);
}

void keyup_log_crash(const char *text) { append(kept.crash, sizeof kept.crash, text); }

static void log_heap(bool asked) {
  static uint32_t said_bytes = UINT32_MAX;
  static int64_t said_ms;
  const int64_t now_ms = esp_timer_get_time() / 1000;
  if (!asked && now_ms < said_ms + HEAP_EVERY_MS) return;
  const uint32_t bytes = heap_caps_get_minimum_free_size(MALLOC_CAP_INTERNAL | MALLOC_CAP_8BIT);
  if (!asked && bytes + HEAP_STEP_BYTES > said_bytes) return;
  char digits[DECIMAL_BYTES];
  keyup_log("heap: lowest free ", decimal(bytes, digits), " bytes", NULL);
  said_bytes = bytes;
  said_ms = now_ms;
}

static void log_last_crash(void) {
  const char *when = has_just_crashed || !last_crash[0] ? "" : " (before an earlier start)";
  keyup_log("last crash: ", last_crash[0] ? last_crash : "none", when, NULL);
}

/* Answers an enquiry with all that the ring holds. Returns whether anything was printed. */
static bool serve(size_t index) {
  const KeyupConsole *console = &keyup_consoles[index];
  char bytes[128];
  bool asked = false;
  for (int byte, count = 0; count < 128 && (byte = console->read()) >= 0; count++) {
    asked |= byte == ENQUIRY;
  }
  if (asked) {
    log_heap(true);
    log_last_crash();
    owes_heading[index] = true;
  }
  const size_t room = console->room();
  if (owes_heading[index]) {
    if (room < strlen(HEADING)) return false;
    console->write(HEADING, strlen(HEADING));
    portENTER_CRITICAL(&lock);
    kept.places[index] = keyup_ring_oldest(&kept.ring);
    portEXIT_CRITICAL(&lock);
    owes_heading[index] = false;
    return true;
  }
  portENTER_CRITICAL(&lock);
  const size_t length = keyup_ring_read(&kept.ring, &kept.places[index], bytes,
                                        room < sizeof bytes ? room : sizeof bytes);
  portEXIT_CRITICAL(&lock);
  if (length > 0) console->write(bytes, length);
  return length > 0;
}

/* Runs in the timer task, so the log is still served while the JavaScript hangs. */
static void serve_all(void *unused) {
  bool busy = false;
  log_heap(false);
  for (size_t index = 0; keyup_consoles[index].room; index++) busy |= serve(index);
  esp_timer_start_once(timer, busy ? BUSY_US : IDLE_US);
}

/* NULL if the last run did not end in a crash. */
static const char *crash_of(esp_reset_reason_t reason) {
  if (kept.crash[0]) return kept.crash;
  switch (reason) {
    case ESP_RST_PANIC: return "panic in native code";
    case ESP_RST_CPU_LOCKUP: return "the processor locked up";
    case ESP_RST_TASK_WDT: return "watchdog: the firmware hung";
    case ESP_RST_INT_WDT: return "watchdog: interrupts were held off";
    case ESP_RST_WDT: return "watchdog: the chip hung";
    case ESP_RST_BROWNOUT: return "brown-out: the supply dipped";
    case ESP_RST_PWR_GLITCH: return "a glitch in the supply";
    default: return NULL;
  }
}

/* Flash keeps the cause through a power cut. A board that fails alike at each start writes once. */
static void recall_crash(const char *crash) {
  nvs_handle_t nvs;
  size_t size = sizeof last_crash;
  const bool is_open = nvs_open("keyup", NVS_READWRITE, &nvs) == ESP_OK;
  if (is_open && nvs_get_str(nvs, "crash", last_crash, &size) != ESP_OK) last_crash[0] = 0;
  if (crash && strcmp(crash, last_crash) != 0) {
    last_crash[0] = 0;
    append(last_crash, sizeof last_crash, crash);
    if (is_open && nvs_set_str(nvs, "crash", last_crash) == ESP_OK) nvs_commit(nvs);
  }
  if (is_open) nvs_close(nvs);
  has_just_crashed = crash != NULL;
}

void keyup_log_start(void) {
  const esp_reset_reason_t reason = esp_reset_reason();
  if (kept.mark != MARK || reason == ESP_RST_POWERON) memset(&kept, 0, sizeof kept);
  kept.mark = MARK;
  kept.crash[CRASH_BYTES - 1] = 0;
  recall_crash(crash_of(reason));
  kept.crash[0] = 0;
  const char *cause = has_just_crashed ? "a crash" : reason == ESP_RST_POWERON ? "power-on" : "a reset";
  keyup_log("boot: after ", cause, NULL);
  log_last_crash();
  if (esp_timer_create(&(esp_timer_create_args_t){.callback = serve_all}, &timer) == ESP_OK) {
    esp_timer_start_once(timer, BUSY_US);
  }
}
