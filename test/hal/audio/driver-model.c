/*
 * Runs the I2S task on a model of ESP-IDF 6.0's driver and its DMA, under a script that plays what
 * it captures. The microphone's frames come on standard input. The output is each channel's set-up,
 * the amplifier's frames, and the count of underruns.
 *
 * Arguments: the rate; the period from which the task, and then the script, is held up, and for how
 * many.
 */
#include "driver-model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "keyup-i2s.h"
#include "keyup-rings.h"

enum { MAX_BUFFERS = 6, MAX_BUFFER_BYTES = 4092, FRAME_BYTES = 4, SLACK_PERIODS = 8 };

static struct Channel {
  enum { FREE, REGISTERED, READY, RUNNING } state;
  i2s_chan_config_t dma;
  i2s_std_config_t config;
  i2s_isr_callback_t on_finished;
  void *context;
  int16_t buffers[MAX_BUFFERS][MAX_BUFFER_BYTES / 2];
  int at;
} tx, rx;

KeyupRings keyup_rings;
static bool is_duplex, is_notified;
static void (*task)(void *);
static int now, task_held[2], script_held[2];

static bool is_held(const int span[2]) { return now >= span[0] && now < span[0] + span[1]; }

static void put(int value) { fwrite(&(int16_t){(int16_t)value}, 2, 1, stdout); }

static esp_err_t reserve(struct Channel *channel, const i2s_chan_config_t *dma, i2s_chan_handle_t *to) {
  if (!to) return ESP_OK;
  if (channel->state != FREE) return ESP_ERR_NOT_FOUND;
  *channel = (struct Channel){.state = REGISTERED, .dma = *dma};
  *to = channel;
  return ESP_OK;
}

esp_err_t i2s_new_channel(const i2s_chan_config_t *dma, i2s_chan_handle_t *out, i2s_chan_handle_t *in) {
  if (dma->id < I2S_NUM_AUTO || dma->id > 1 || dma->dma_desc_num < 2) return ESP_ERR_INVALID_ARG;
  if (dma->dma_frame_num * FRAME_BYTES > MAX_BUFFER_BYTES) return ESP_ERR_INVALID_ARG;
  is_duplex = out && in;
  return reserve(&tx, dma, out) || reserve(&rx, dma, in);
}

esp_err_t i2s_channel_init_std_mode(i2s_chan_handle_t channel, const i2s_std_config_t *config) {
  const struct Channel *other = channel == &tx ? &rx : &tx;
  if (channel->state != REGISTERED) return ESP_ERR_INVALID_STATE;
  /* The real driver would only warn, and the two would fight over the pin. */
  if (other->state == READY && !is_duplex && other->config.gpio_cfg.bclk == config->gpio_cfg.bclk) {
    return ESP_ERR_INVALID_ARG;
  }
  channel->config = *config;
  channel->state = READY;
  return ESP_OK;
}

esp_err_t i2s_channel_register_event_callback(i2s_chan_handle_t channel,
                                              const i2s_event_callbacks_t *callbacks, void *context) {
  if (channel->state == RUNNING) return ESP_ERR_INVALID_STATE;
  channel->on_finished = channel == &tx ? callbacks->on_sent : callbacks->on_recv;
  channel->context = context;
  return ESP_OK;
}

esp_err_t i2s_channel_enable(i2s_chan_handle_t channel) {
  if (channel->state != READY) return ESP_ERR_INVALID_STATE;
  channel->state = RUNNING;
  /* DMA starts from its first buffer, wherever it stopped. */
  channel->at = 0;
  return ESP_OK;
}

esp_err_t i2s_channel_disable(i2s_chan_handle_t channel) {
  if (channel->state != RUNNING) return ESP_ERR_INVALID_STATE;
  channel->state = READY;
  return ESP_OK;
}

BaseType_t xTaskCreatePinnedToCore(void (*run)(void *), const char *name, int stack_bytes,
                                   void *argument, int priority, TaskHandle_t *handle, int core) {
  task = run;
  *handle = &task;
  return pdPASS;
}

void vTaskNotifyGiveFromISR(TaskHandle_t handle, BaseType_t *woke) { is_notified |= handle == &task; }

static void finish_buffer(struct Channel *channel) {
  int16_t *buffer = channel->buffers[channel->at];
  const size_t frames = (size_t)channel->dma.dma_frame_num;
  if (channel == &tx) {
    fwrite(buffer, FRAME_BYTES, frames, stdout);
    if (channel->dma.auto_clear_before_cb) memset(buffer, 0, FRAME_BYTES * frames);
  } else if (fread(buffer, FRAME_BYTES, frames, stdin) < frames) {
    put((int)keyup_rings.underruns);
    exit(0);
  }
  channel->at = (channel->at + 1) % channel->dma.dma_desc_num;
  channel->on_finished(channel, &(i2s_event_data_t){buffer}, channel->context);
}

/* The period before which the bus is stopped and started again. */
static int doze_at = -1;

static void doze(void) {
  doze_at = -1;
  if (keyup_i2s_set_running(false) != ESP_OK || tx.state != READY || rx.state != READY) exit(1);
  if (keyup_i2s_set_running(true) != ESP_OK || tx.state != RUNNING || rx.state != RUNNING) exit(1);
}

/* Time passes while the task waits. The two interrupts come apart, as they do on two buses. */
void ulTaskNotifyTake(BaseType_t clear, int ticks) {
  static bool is_tx_next;
  if (now == doze_at) doze();
  for (is_notified = false; !is_notified || is_held(task_held); is_tx_next = !is_tx_next) {
    finish_buffer(is_tx_next ? &tx : &rx);
    now += is_tx_next;
  }
}

void keyup_audio_wake_script(void) {
  int16_t block[4 * KEYUP_MAX_PERIOD] = {0};
  const uint32_t count = 4 * (uint32_t)keyup_rings.period;
  if (is_held(script_held) || !keyup_rings_want_script(&keyup_rings)) return;
  while (keyup_rings_read(&keyup_rings, block, count)) keyup_rings_write(&keyup_rings, block, count);
}

static void put_set_up(const struct Channel *channel, int data_pin) {
  const i2s_std_config_t *c = &channel->config;
  const int values[] = {channel->state == RUNNING ? c->clk_cfg / 1000 : 0, c->slot_cfg.slot_bit_width,
                        c->gpio_cfg.mclk, c->gpio_cfg.bclk, c->gpio_cfg.ws, data_pin};
  for (size_t at = 0; at < sizeof values / sizeof *values; at++) put(values[at]);
}

int main(int count, char **words) {
  static const int16_t silence[KEYUP_MAX_PERIOD];
  if (count > 6) doze_at = atoi(words[--count]);
  for (int at = 2; at < count; at++) (at < 4 ? task_held : script_held)[at % 2] = atoi(words[at]);
  if (!keyup_rings_open(&keyup_rings, atoi(words[1])) || keyup_i2s_start() != ESP_OK) return 1;
  put_set_up(&rx, rx.config.gpio_cfg.din);
  put_set_up(&tx, tx.config.gpio_cfg.dout);
  keyup_rings_set_capturing(&keyup_rings, true);
  keyup_rings_set_playing(&keyup_rings, true);
  for (int at = 0; at < SLACK_PERIODS + 4; at++) {
    keyup_rings_write(&keyup_rings, silence, (uint32_t)keyup_rings.period);
  }
  task(NULL);
}
