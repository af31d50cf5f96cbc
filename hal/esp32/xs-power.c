/* Modem sleep, and the processor's clock. A failure of either costs only power. */
#include "xsmc.h"

#include "esp_pm.h"
#include "esp_wifi.h"
#include "sdkconfig.h"

/* Espressif's measured pair. The lower, the crystal's own, applies while both cores are idle. */
enum { SLOW_BUSY_MHZ = 160, SLOW_IDLE_MHZ = 40 };

/* The radio wakes for each DTIM beacon, and whenever there is something to send. */
void xs_keyup_set_modem_sleep(xsMachine *the) {
  esp_wifi_set_ps(xsmcToBoolean(xsArg(0)) ? WIFI_PS_MIN_MODEM : WIFI_PS_NONE);
}

/* This does nothing on a board whose manifest lacks CONFIG_PM_ENABLE. */
void xs_keyup_set_slow_clock(xsMachine *the) {
  const bool is_slow = xsmcToBoolean(xsArg(0));
  const esp_pm_config_t config = {
      .max_freq_mhz = is_slow ? SLOW_BUSY_MHZ : CONFIG_ESP_DEFAULT_CPU_FREQ_MHZ,
      .min_freq_mhz = is_slow ? SLOW_IDLE_MHZ : CONFIG_ESP_DEFAULT_CPU_FREQ_MHZ,
  };
  esp_pm_configure(&config);
}
