/* As much of ESP-IDF as keyup-log.c uses. The test gives this file each of its headers' names. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define RTC_NOINIT_ATTR __attribute__((section("rtc")))

typedef int portMUX_TYPE, esp_err_t, esp_timer_handle_t, nvs_handle_t;
enum { ESP_OK, ESP_FAIL, NVS_READWRITE, MALLOC_CAP_INTERNAL, MALLOC_CAP_8BIT };
#define portMUX_INITIALIZER_UNLOCKED 0
#define portENTER_CRITICAL(lock) (++*(lock))
#define portEXIT_CRITICAL(lock) (--*(lock))

typedef enum {
  ESP_RST_POWERON = 1,
  ESP_RST_SW = 3,
  ESP_RST_PANIC,
  ESP_RST_INT_WDT,
  ESP_RST_TASK_WDT,
  ESP_RST_WDT,
  ESP_RST_BROWNOUT = 9,
  ESP_RST_PWR_GLITCH = 14,
  ESP_RST_CPU_LOCKUP,
} esp_reset_reason_t;

typedef struct {
  void (*callback)(void *);
} esp_timer_create_args_t;

esp_reset_reason_t esp_reset_reason(void);
size_t heap_caps_get_minimum_free_size(uint32_t caps);
int64_t esp_timer_get_time(void);
esp_err_t esp_timer_create(const esp_timer_create_args_t *args, esp_timer_handle_t *timer);
esp_err_t esp_timer_start_once(esp_timer_handle_t timer, uint64_t us);
esp_err_t nvs_open(const char *name, int mode, nvs_handle_t *nvs);
esp_err_t nvs_get_str(nvs_handle_t nvs, const char *key, char *value, size_t *size);
esp_err_t nvs_set_str(nvs_handle_t nvs, const char *key, const char *value);
esp_err_t nvs_commit(nvs_handle_t nvs);
void nvs_close(nvs_handle_t nvs);
