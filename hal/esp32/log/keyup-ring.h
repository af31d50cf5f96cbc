/* The latest lines of text. A place in the ring counts the bytes written before it. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { KEYUP_RING_BYTES = 2048 };

typedef struct {
  uint32_t end;
  char bytes[KEYUP_RING_BYTES];
} KeyupRing;

void keyup_ring_add(KeyupRing *ring, const char *text, size_t length);

/* Where the oldest whole line starts. */
uint32_t keyup_ring_oldest(const KeyupRing *ring);

/* Copies up to `room` bytes from `*place` on, or from the oldest line if those are gone. */
size_t keyup_ring_read(const KeyupRing *ring, uint32_t *place, char *out, size_t room);
