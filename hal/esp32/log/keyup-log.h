/* The log of an ESP32 board. Any task may write to it, and no write waits for the console. */
#pragma once

#include <stddef.h>

/* Says why the chip started, and begins to print. NVS must be open. */
void keyup_log_start(void);

/* One line, of these strings up to a NULL. */
void keyup_log(const char *first, ...) __attribute__((sentinel));

/* Adds to the cause of the restart that is about to follow. */
void keyup_log_crash(const char *text);
