#include "keyup-ring.h"

void keyup_ring_add(KeyupRing *ring, const char *text, size_t length) {
  while (length-- > 0) ring->bytes[ring->end++ % KEYUP_RING_BYTES] = *text++;
}

uint32_t keyup_ring_oldest(const KeyupRing *ring) {
  if (ring->end <= KEYUP_RING_BYTES) return 0;
  uint32_t place = ring->end - KEYUP_RING_BYTES;
  while (place != ring->end && ring->bytes[place++ % KEYUP_RING_BYTES] != '\n') continue;
  return place;
}

size_t keyup_ring_read(const KeyupRing *ring, uint32_t *place, char *out, size_t room) {
  size_t length = 0;
  if (ring->end - *place > KEYUP_RING_BYTES) *place = keyup_ring_oldest(ring);
  while (length < room && *place != ring->end) {
    out[length++] = ring->bytes[(*place)++ % KEYUP_RING_BYTES];
  }
  return length;
}
