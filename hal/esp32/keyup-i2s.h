/* The one task that owns I2S. It serves `keyup_rings`, and its clocks never stop. */
#pragma once

#include "esp_err.h"

/* Comes once, after the rings have been opened. The clocks are running when it returns. */
esp_err_t keyup_i2s_start(void);

/* Has the script look at the rings, if they want it. It never waits. xs-i2s.c defines it. */
void keyup_audio_wake_script(void);
