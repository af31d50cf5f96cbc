/* What the firmware needs of Linux when it runs in mcsim. */
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

#include "xsAll.h"
#include "xs.h"

void xs_keyup_random(xsMachine *the) {
  uint32_t bits;
  if (getentropy(&bits, sizeof bits) != 0) xsUnknownError("no entropy");
  xsResult = xsNumber(bits);
}

void xs_keyup_say(xsMachine *the) {
  puts(xsToString(xsArg(0)));
  fflush(stdout);
}

/* The next line of standard input, if one has begun. */
void xs_keyup_listen(xsMachine *the) {
  struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
  char line[64], next;
  size_t length = 0;
  if (poll(&input, 1, 0) <= 0) return;
  while (read(STDIN_FILENO, &next, 1) == 1 && next != '\n') {
    if (length < sizeof line - 1) line[length++] = next;
  }
  line[length] = 0;
  xsResult = xsString(line);
}

void xs_keyup_collect(xsMachine *the) { xsCollectGarbage(); }

void xs_keyup_slots(xsMachine *the) { xsResult = xsInteger(the->currentHeapCount); }

void xs_keyup_chunk_bytes(xsMachine *the) { xsResult = xsInteger(the->currentChunksSize); }

/* The most of the stack that has been used since the first call, which paints the rest. */
void xs_keyup_stack_peak(xsMachine *the) {
  enum { PAINT = 0x55 };
  static int painted;
  txSlot *slot = the->stackBottom;
  if (!painted++) memset(slot, PAINT, sizeof *slot * (size_t)(the->stack - slot));
  while (slot < the->stack && slot->kind == PAINT) slot++;
  xsResult = xsInteger(the->stackTop - slot);
}
