/* The one task that owns I2S. It serves `keyup_rings`. */
#pragma once

#include <stdbool.h>

#include "esp_err.h"

/* Comes once, after the rings have been opened. The clocks are running when it returns. */
esp_err_t keyup_i2s_start(void);

/* Stops the clocks, or starts them again. Neither ring may be in use while they are stopped. */
esp_err_t keyup_i2s_set_running(bool is_running);

/* Works the amplifier's pin, on a board that has one. */
esp_err_t keyup_i2s_set_amplifier(bool is_on);

/* Has the script look at the rings, if they want it. It never waits. xs-i2s.c defines it. */
void keyup_audio_wake_script(void);
