/*
 * Mends three calls that the SDK's drivers make to ESP-IDF. The manifest renames them for the
 * compiler, so they arrive here; in this file the names are ESP-IDF's again.
 */
#undef i2s_channel_init_std_mode
#undef igmp_joingroup
#undef igmp_leavegroup

#include "mc.defines.h"

#include "driver/i2s_std.h"
#include "esp_netif.h"
#include "lwip/igmp.h"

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

typedef struct {
  err_t (*change)(const ip4_addr_t *own, const ip4_addr_t *group);
  const ip4_addr_t *own;
  const ip4_addr_t *group;
} Membership;

static esp_err_t change(void *context) {
  const Membership *membership = context;
  return membership->change(membership->own, membership->group);
}

/*
 * The SDK joins and leaves from the machine's task, while lwIP's own may be walking the same list
 * of groups for a voice packet. These wait for lwIP's task to do it.
 */
err_t keyup_igmp_join(const ip4_addr_t *own, const ip4_addr_t *group) {
  return (err_t)esp_netif_tcpip_exec(change, &(Membership){igmp_joingroup, own, group});
}

err_t keyup_igmp_leave(const ip4_addr_t *own, const ip4_addr_t *group) {
  return (err_t)esp_netif_tcpip_exec(change, &(Membership){igmp_leavegroup, own, group});
}
