/*
 * A board's manifest gives the pins by the SDK's names, `audioIn.i2s` and `audioOut.i2s`. Where the
 * two sides share their clock pins they are one full-duplex channel pair. Otherwise each has its own
 * pins, divided alike from the same PLL, so they never drift apart.
 *
 * The task works in the DMA buffers themselves, as the driver's interrupts hand them over.
 */
#include "keyup-i2s.h"

#include "mc.defines.h"

#include "driver/gpio.h"
#include "driver/i2s_std.h"
#include "esp_attr.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"

#include "keyup-resample.h"
#include "keyup-rings.h"

#define IN(name) MODDEF_AUDIOIN_I2S_##name
#define OUT(name) MODDEF_AUDIOOUT_I2S_##name

#if MODDEF_AUDIOIN_I2S_PDM || MODDEF_AUDIOIN_I2S_ADC || defined(MODDEF_AUDIOOUT_I2S_PDM_PIN)
#error "Keyup needs an I2S microphone and an I2S amplifier, not PDM or analogue ones"
#endif
#define SHARE_CLOCKS (IN(BCK_PIN) == OUT(BCK_PIN))
#if SHARE_CLOCKS != (IN(LR_PIN) == OUT(LR_PIN))
#error "audioIn and audioOut must share both bck_pin and lr_pin, or neither"
#endif

#ifndef MODDEF_AUDIOIN_I2S_NUM
#define MODDEF_AUDIOIN_I2S_NUM 0
#endif
#ifndef MODDEF_AUDIOIN_I2S_MCK_PIN
#define MODDEF_AUDIOIN_I2S_MCK_PIN (-1)
#endif
#ifndef MODDEF_AUDIOOUT_I2S_MCK_PIN
#define MODDEF_AUDIOOUT_I2S_MCK_PIN (-1)
#endif
#ifndef MODDEF_AUDIOIN_I2S_SLOT_BITS
#define MODDEF_AUDIOIN_I2S_SLOT_BITS 16
#endif
#ifndef MODDEF_AUDIOIN_I2S_MULTIPLIER
#define MODDEF_AUDIOIN_I2S_MULTIPLIER 1
#endif
_Static_assert(IN(MULTIPLIER) >= 1 && IN(MULTIPLIER) <= 256, "multiplier must be from 1 to 256");

/* DMA works through one while the task has the other. */
enum { BUFFERS = 2 };
/* Above the script and lwIP, and on the core that Wi-Fi leaves alone. */
enum { STACK_BYTES = 2048, PRIORITY = 20, CORE = portNUM_PROCESSORS - 1 };

/* One direction's buffers, as DMA has finished with them. */
typedef struct {
  int16_t *buffers[BUFFERS];
  _Atomic uint32_t finished;
  uint32_t served;
} Side;

static Side in, out;
static i2s_chan_handle_t tx_channel, rx_channel;
static TaskHandle_t task;

/* This runs while the flash is being written, too, when the task cannot. */
static bool IRAM_ATTR on_finished(i2s_chan_handle_t channel, i2s_event_data_t *event, void *context) {
  Side *side = context;
  BaseType_t woke = pdFALSE;
  const uint32_t finished = side->finished;
  side->buffers[finished % BUFFERS] = event->dma_buf;
  side->finished = finished + 1;
  vTaskNotifyGiveFromISR(task, &woke);
  return woke;
}

/* The buffer that DMA has left, unless it has been served. Any earlier one is in use again. */
static int16_t *take(Side *side) {
  const uint32_t finished = side->finished;
  if (finished == side->served) return NULL;
  side->served = finished;
  return side->buffers[(finished - 1) % BUFFERS];
}

static void play(int16_t *samples) {
  static KeyupUpsampler upsampler;
  static bool was_sounding;
  const uint32_t served = out.served;
  int16_t *frames = take(&out);
  if (!frames) return;
  /* The driver has cleared each buffer, so one that is missed, or left alone, is silence. */
  if (out.served - served > 1 && was_sounding) keyup_rings.underruns++;
  const bool is_sounding = keyup_rings_play(&keyup_rings, samples);
  if (is_sounding || was_sounding) keyup_upsample(&upsampler, samples, keyup_rings.period, frames);
  was_sounding = is_sounding;
}

static void capture(int16_t *samples) {
  static KeyupDownsampler downsampler;
  const int16_t *frames = take(&in);
  if (!frames || !keyup_rings_is_capturing(&keyup_rings)) return;
  /* The ring drops the period in which it was opened, and that one fills the filter. */
  keyup_downsample(&downsampler, frames, IN(MULTIPLIER), samples, keyup_rings.period);
  keyup_rings_capture(&keyup_rings, samples);
}

static void run(void *unused) {
  int16_t samples[KEYUP_MAX_PERIOD];
  for (;;) {
    ulTaskNotifyTake(pdTRUE, portMAX_DELAY);
    play(samples);
    capture(samples);
    keyup_audio_wake_script();
  }
}

#define TRY(call) \
  do { \
    const esp_err_t error = (call); \
    if (error != ESP_OK) return error; \
  } while (0)

/* Samples are the top 16 bits of a slot. A microphone such as the INMP441 must have slots of 32. */
static esp_err_t set_up(i2s_chan_handle_t channel, i2s_std_gpio_config_t pins, int slot_bits,
                        bool is_philips) {
  i2s_std_config_t config = {
      .clk_cfg = I2S_STD_CLK_DEFAULT_CONFIG(KEYUP_BUS_HZ),
      .slot_cfg = I2S_STD_PHILIPS_SLOT_DEFAULT_CONFIG(I2S_DATA_BIT_WIDTH_16BIT, I2S_SLOT_MODE_STEREO),
      .gpio_cfg = pins,
  };
  config.slot_cfg.slot_bit_width = slot_bits;
  config.slot_cfg.ws_width = slot_bits;
  config.slot_cfg.bit_shift = is_philips;
  return i2s_channel_init_std_mode(channel, &config);
}

static esp_err_t new_channels(int port, i2s_chan_handle_t *tx, i2s_chan_handle_t *rx) {
  i2s_chan_config_t config = I2S_CHANNEL_DEFAULT_CONFIG(port, I2S_ROLE_MASTER);
  config.dma_desc_num = BUFFERS;
  config.dma_frame_num = KEYUP_BUS_FRAMES;
  config.auto_clear_before_cb = true;
  return i2s_new_channel(&config, tx, rx);
}

static esp_err_t open_channels(i2s_chan_handle_t *tx, i2s_chan_handle_t *rx) {
#if SHARE_CLOCKS
  const i2s_std_gpio_config_t pins = {
      .mclk = OUT(MCK_PIN) >= 0 ? OUT(MCK_PIN) : IN(MCK_PIN),
      .bclk = OUT(BCK_PIN),
      .ws = OUT(LR_PIN),
      .dout = OUT(DATAOUT_PIN),
      .din = IN(DATAIN),
  };
  /* The channel that is set up first drives the clocks. */
  TRY(new_channels(I2S_NUM_AUTO, tx, rx));
  TRY(set_up(*tx, pins, IN(SLOT_BITS), OUT(FORMAT_I2S)));
  return set_up(*rx, pins, IN(SLOT_BITS), OUT(FORMAT_I2S));
#else
  const i2s_std_gpio_config_t in_pins = {
      .mclk = IN(MCK_PIN), .bclk = IN(BCK_PIN), .ws = IN(LR_PIN), .dout = -1, .din = IN(DATAIN)};
  const i2s_std_gpio_config_t out_pins = {
      .mclk = OUT(MCK_PIN), .bclk = OUT(BCK_PIN), .ws = OUT(LR_PIN), .dout = OUT(DATAOUT_PIN), .din = -1};
  TRY(new_channels(IN(NUM), NULL, rx));
  TRY(set_up(*rx, in_pins, IN(SLOT_BITS), IN(FORMAT_I2S)));
  TRY(new_channels(I2S_NUM_AUTO, tx, NULL));
  return set_up(*tx, out_pins, 16, OUT(FORMAT_I2S));
#endif
}

esp_err_t keyup_i2s_start(void) {
  if (task) return ESP_ERR_INVALID_STATE;
  TRY(open_channels(&tx_channel, &rx_channel));
  if (xTaskCreatePinnedToCore(run, "audio", STACK_BYTES, NULL, PRIORITY, &task, CORE) != pdPASS) {
    return ESP_ERR_NO_MEM;
  }
  const i2s_event_callbacks_t on_sent = {.on_sent = on_finished};
  const i2s_event_callbacks_t on_received = {.on_recv = on_finished};
  TRY(i2s_channel_register_event_callback(tx_channel, &on_sent, &out));
  TRY(i2s_channel_register_event_callback(rx_channel, &on_received, &in));
  TRY(keyup_i2s_set_running(true));
  return keyup_i2s_set_amplifier(true);
}

/* Where the two share their clocks, the microphone's side is ready before they start. */
esp_err_t keyup_i2s_set_running(bool is_running) {
  TRY(is_running ? i2s_channel_enable(rx_channel) : i2s_channel_disable(rx_channel));
  return is_running ? i2s_channel_enable(tx_channel) : i2s_channel_disable(tx_channel);
}

esp_err_t keyup_i2s_set_amplifier(bool is_on) {
#ifdef MODDEF_AUDIOOUT_AMPLIFIER_POWER
  TRY(gpio_set_direction(MODDEF_AUDIOOUT_AMPLIFIER_POWER, GPIO_MODE_OUTPUT));
  TRY(gpio_set_level(MODDEF_AUDIOOUT_AMPLIFIER_POWER, is_on));
#endif
  return ESP_OK;
}
