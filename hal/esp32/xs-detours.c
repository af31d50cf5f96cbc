/*
 * Mends a call that the SDK's drivers make to ESP-IDF. The manifest renames it for the
 * compiler, so it arrives here; in this file the name is ESP-IDF's again.
 */
#undef i2s_channel_init_std_mode

#include "mc.defines.h"

#include "driver/i2s_std.h"

/*
 * The SDK clocks 16 bits a slot, and a microphone such as the INMP441 must have 32. With
 * `audioIn.i2s.slot_bits` the slots are that wide, and the samples are their top 16 bits.
 */
esp_err_t keyup_i2s_init(i2s_chan_handle_t channel, const i2s_std_config_t *asked) {
  i2s_std_config_t config = *asked;
#ifdef MODDEF_AUDIOIN_I2S_SLOT_BITS
  if (config.gpio_cfg.din != I2S_GPIO_UNUSED) {
    config.slot_cfg.slot_bit_width = MODDEF_AUDIOIN_I2S_SLOT_BITS;
    config.slot_cfg.ws_width = MODDEF_AUDIOIN_I2S_SLOT_BITS;
  }
#endif
  return i2s_channel_init_std_mode(channel, &config);
}
