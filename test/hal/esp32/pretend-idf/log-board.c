/*
 * One run of a board that has only the log. Its console is standard input and output, and its files
 * `ram` and `flash` outlive it. Each argument is a step: a letter, and then that step's text.
 */
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "idf.h"
#include "keyup-console.h"
#include "keyup-log.h"

extern char __start_rtc[], __stop_rtc[];

static int64_t now_us, due_us;
static void (*on_timer)(void *);
static esp_reset_reason_t reason;
static size_t heap_bytes = 50000, room_bytes = 63;
static const char *typed = "";

esp_reset_reason_t esp_reset_reason(void) { return reason; }
size_t heap_caps_get_minimum_free_size(uint32_t caps) { return heap_bytes; }
int64_t esp_timer_get_time(void) { return now_us; }

esp_err_t esp_timer_create(const esp_timer_create_args_t *args, esp_timer_handle_t *timer) {
  on_timer = args->callback;
  return ESP_OK;
}

esp_err_t esp_timer_start_once(esp_timer_handle_t timer, uint64_t us) {
  due_us = now_us + (int64_t)us;
  return ESP_OK;
}

static size_t load(const char *name, void *bytes, size_t size) {
  FILE *file = fopen(name, "rb");
  if (!file) return 0;
  size = fread(bytes, 1, size, file);
  fclose(file);
  return size;
}

static void save(const char *name, const char *mode, const void *bytes, size_t size) {
  FILE *file = fopen(name, mode);
  fwrite(bytes, 1, size, file);
  fclose(file);
}

esp_err_t nvs_open(const char *name, int mode, nvs_handle_t *nvs) { return *nvs = ESP_OK; }
esp_err_t nvs_commit(nvs_handle_t nvs) { return ESP_OK; }
void nvs_close(nvs_handle_t nvs) {}

esp_err_t nvs_get_str(nvs_handle_t nvs, const char *key, char *value, size_t *size) {
  return load("flash", value, *size) > 0 ? ESP_OK : ESP_FAIL;
}

esp_err_t nvs_set_str(nvs_handle_t nvs, const char *key, const char *value) {
  save("flash", "wb", value, strlen(value) + 1);
  save("wear", "ab", "x", 1);
  return ESP_OK;
}

static size_t room(void) { return room_bytes; }

static void print(const char *bytes, size_t length) {
  if (length > room_bytes || write(1, bytes, length) < 0) abort();
}

static int next_byte(void) {
  unsigned char byte;
  if (*typed) return *typed++;
  return poll(&(struct pollfd){0, POLLIN, 0}, 1, 0) > 0 && read(0, &byte, 1) == 1 ? byte : -1;
}

const KeyupConsole keyup_consoles[] = {{room, print, next_byte}, {NULL, NULL, NULL}};

static void wait_ms(int ms) {
  const int64_t end_us = now_us + 1000LL * ms;
  while (due_us <= end_us) {
    now_us = due_us;
    on_timer(NULL);
  }
  now_us = end_us;
}

int main(int count, char **steps) {
  const size_t kept_bytes = (size_t)(__stop_rtc - __start_rtc);
  load("ram", __start_rtc, kept_bytes);
  while (--count > 0) {
    const char *text = *++steps + 1;
    switch (text[-1]) {
      case 'S': reason = atoi(text); keyup_log_start(); break;
      case 'L': keyup_log(text, NULL); break;
      case 'C': keyup_log_crash(text); break;
      case 'W': wait_ms(atoi(text)); break;
      case 'H': heap_bytes = (size_t)atoi(text); break;
      case 'R': room_bytes = (size_t)atoi(text); break;
      case 'T': typed = text; break;
      case 'F': for (int ms = 0; ms < 60000; ms += 10, usleep(10000)) wait_ms(10); break;
      default: abort();
    }
  }
  save("ram", "wb", __start_rtc, kept_bytes);
}
