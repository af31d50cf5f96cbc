/*
 * One WS2812 on the RMT peripheral. The SDK's NeoPixel driver takes a task with 3 KB of stack,
 * makes XS wait for that task at each change, and aborts on any error. This waits only for the
 * 0.33 ms on the wire, and a failure only leaves the LED dark.
 */
#include "xsmc.h"

#include "driver/rmt_tx.h"
#include "soc/soc_caps.h"

enum { TICKS_PER_SECOND = 10000000, BITS = 24 };
/* A 1 is high for 0.9 us and low for 0.3 us, and a 0 the other way round. */
enum { LONG_TICKS = 9, SHORT_TICKS = 3 };
/* The LED takes its colour once the line has been low for 280 us. This is half of 300 us. */
enum { HALF_LATCH_TICKS = 1500 };
/* An eighth of full brightness, as the SDK sets it for this LED, which is dazzling at full. */
enum { DIM_SHIFT = 3 };
enum { PATIENCE_MS = 2 };

static rmt_channel_handle_t channel;
static rmt_encoder_handle_t encoder;
static rmt_symbol_word_t symbols[BITS + 1];

void xs_keyup_rgb_led_open(xsMachine *the) {
  const rmt_tx_channel_config_t config = {
      .gpio_num = xsmcToInteger(xsArg(0)),
      .clk_src = RMT_CLK_SRC_DEFAULT,
      .resolution_hz = TICKS_PER_SECOND,
      /* A whole transfer fits, so a late interrupt cannot stretch a bit. */
      .mem_block_symbols = SOC_RMT_MEM_WORDS_PER_CHANNEL,
      .trans_queue_depth = 2,
  };
  const rmt_copy_encoder_config_t copy = {};
  if (rmt_new_tx_channel(&config, &channel) != ESP_OK) return;
  rmt_new_copy_encoder(&copy, &encoder);
}

void xs_keyup_rgb_led_write(xsMachine *the) {
  if (encoder == NULL) return;
  const uint32_t rgb = (uint32_t)xsmcToInteger(xsArg(0));
  const uint32_t red = (rgb >> 16 & 0xff) >> DIM_SHIFT;
  const uint32_t green = (rgb >> 8 & 0xff) >> DIM_SHIFT;
  const uint32_t blue = (rgb & 0xff) >> DIM_SHIFT;
  const uint32_t bits = green << 16 | red << 8 | blue;
  for (int at = 0; at < BITS; at++) {
    const unsigned high = bits >> (BITS - 1 - at) & 1 ? LONG_TICKS : SHORT_TICKS;
    symbols[at] = (rmt_symbol_word_t){
        .level0 = 1, .duration0 = high, .level1 = 0, .duration1 = LONG_TICKS + SHORT_TICKS - high};
  }
  symbols[BITS] = (rmt_symbol_word_t){.duration0 = HALF_LATCH_TICKS, .duration1 = HALF_LATCH_TICKS};
  const rmt_transmit_config_t once = {.flags.queue_nonblocking = 1};
  /* A channel that stayed enabled would keep the processor's clock from slowing. */
  if (rmt_enable(channel) != ESP_OK) return;
  rmt_transmit(channel, encoder, symbols, sizeof symbols, &once);
  rmt_tx_wait_all_done(channel, PATIENCE_MS);
  rmt_disable(channel);
}
