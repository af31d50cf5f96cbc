/* ESP-IDF asserts that the radio's clock is on, and QEMU reads that register as 0. */
#include <stdbool.h>
#include <stdint.h>

bool __wrap_phy_module_has_clock_bits(uint32_t mask) { return true; }
