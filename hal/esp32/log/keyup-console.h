/* The serial consoles that ESP-IDF was configured with. No call waits. */
#pragma once

#include <stddef.h>

typedef struct {
  /* How many bytes `write` can take now. */
  size_t (*room)(void);
  void (*write)(const char *bytes, size_t length);
  /* The next byte that has come in, or -1. */
  int (*read)(void);
} KeyupConsole;

enum { KEYUP_MAX_CONSOLES = 2 };

/* Ends with one whose functions are NULL. */
extern const KeyupConsole keyup_consoles[];
