/* As much of ESP-IDF as keyup-i2s.c uses. `firmware:check` holds it to the real headers. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define IRAM_ATTR
typedef int esp_err_t, BaseType_t;
typedef void *TaskHandle_t;
enum { ESP_OK, ESP_ERR_NO_MEM, ESP_ERR_INVALID_ARG, ESP_ERR_INVALID_STATE, ESP_ERR_NOT_FOUND };
enum { pdFALSE, pdTRUE, pdPASS = 1, portNUM_PROCESSORS = 2, portMAX_DELAY = -1 };

BaseType_t xTaskCreatePinnedToCore(void (*run)(void *), const char *name, int stack_bytes,
                                   void *argument, int priority, TaskHandle_t *task, int core);
void vTaskNotifyGiveFromISR(TaskHandle_t task, BaseType_t *woke);
void ulTaskNotifyTake(BaseType_t clear, int ticks);

enum { I2S_NUM_AUTO = -1 };
typedef struct Channel *i2s_chan_handle_t;
typedef struct {
  int id, dma_desc_num, dma_frame_num;
  bool auto_clear_before_cb;
} i2s_chan_config_t;
typedef struct {
  int mclk, bclk, ws, dout, din;
} i2s_std_gpio_config_t;
typedef struct {
  int clk_cfg;
  struct {
    int slot_bit_width, ws_width;
    bool bit_shift;
  } slot_cfg;
  i2s_std_gpio_config_t gpio_cfg;
} i2s_std_config_t;
typedef struct {
  void *dma_buf;
} i2s_event_data_t;
typedef bool (*i2s_isr_callback_t)(i2s_chan_handle_t, i2s_event_data_t *, void *);
typedef struct {
  i2s_isr_callback_t on_recv, on_sent;
} i2s_event_callbacks_t;

#define I2S_CHANNEL_DEFAULT_CONFIG(port, role) {port, 6, 240, false}
#define I2S_STD_CLK_DEFAULT_CONFIG(rate) rate
#define I2S_STD_PHILIPS_SLOT_DEFAULT_CONFIG(bits, mode) {0, 16, true}

esp_err_t i2s_new_channel(const i2s_chan_config_t *, i2s_chan_handle_t *tx, i2s_chan_handle_t *rx);
esp_err_t i2s_channel_init_std_mode(i2s_chan_handle_t, const i2s_std_config_t *);
esp_err_t i2s_channel_register_event_callback(i2s_chan_handle_t, const i2s_event_callbacks_t *,
                                              void *context);
esp_err_t i2s_channel_enable(i2s_chan_handle_t);
esp_err_t i2s_channel_disable(i2s_chan_handle_t);
