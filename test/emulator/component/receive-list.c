/*
 * When frames have filled all of the driver's buffers, the chip waits, and goes on when it is told
 * that one has been added to the list. QEMU is not told, and would stay deaf for good.
 */
#include <stdint.h>

typedef struct Descriptor {
  volatile uint32_t flags;
  void *buffer;
  struct Descriptor *next;
} Descriptor;

enum { FILLED = 1 << 30 };

/* These are the Wi-Fi library's. `last` is still the old end when it tells the chip. */
extern struct {
  Descriptor *first, *last;
} wDevCtrl;
void hal_mac_rx_set_base(Descriptor *next);
void __real_hal_mac_rx_set_dscr_reload(void);

void __wrap_hal_mac_rx_set_dscr_reload(void) {
  /* Touching a register waits for a frame that QEMU is in the middle of. */
  __real_hal_mac_rx_set_dscr_reload();
  const Descriptor *last = wDevCtrl.last;
  if (last->flags & FILLED && !(last->next->flags & FILLED)) hal_mac_rx_set_base(last->next);
}
