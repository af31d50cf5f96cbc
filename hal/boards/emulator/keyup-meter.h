/* Counts what the firmware uses of the processor and the heap. */
#pragma once

#include <stdint.h>

/* Times are in µs of the emulator's clock, which counts instructions. */
typedef struct {
  /* Since power-on: in the XS task, and in all tasks but the idle ones and the caller. */
  uint32_t script_us, all_us;
  /* Since the last reading. */
  uint32_t longest_turn_us;
  /* Internal and external together, with the allocator's own tables. */
  uint32_t peak_heap_bytes, heap_bytes;
  /* What the task that came nearest to the end of its stack had left. */
  uint32_t least_stack_bytes;
  char least_stack_task[16];
} KeyupReading;

KeyupReading keyup_meter_read(void);
