/* The log for JavaScript, and the reason for which XS gave up. */
#define _GNU_SOURCE
#include <stdio.h>
#include <string.h>

#include "xsmc.h"

#include "mc.xs.h"
#include "xsHost.h"

#include "keyup-log.h"

/* Long enough for the log to be printed, or asked for, before the chip restarts. */
enum { LAST_WORDS_MS = 1000 };
static const char ABORT[] = "XS abort: ";
static const char EXCEPTION[] = "unhandled exception";

static xsMachine *machine;

/* Adds the functions that the exception came through. They follow the first line of its stack. */
static void add_stack(void) {
  xsBeginHost(machine);
  if (xsmcTypeOf(xsException) == xsReferenceType) {
    /* The linker keeps the getter only for a name that is written in this form. */
    xsmcGet(xsResult, xsException, xsID_stack);
    const char *frames = strchr(xsmcToString(xsResult), '\n');
    if (frames) {
      keyup_log_crash(frames + 1);
      keyup_log("crash:", frames + 1, NULL);
    }
  }
  xsEndHost(machine);
}

/* Takes each line that the machine's task prints. */
static ssize_t take_line(void *unused, const char *bytes, size_t length) {
  static int aborts;
  char reason[128] = "";
  const size_t skipped = strlen(ABORT);
  if (length < skipped || memcmp(bytes, ABORT, skipped) != 0 || aborts++ > 0) return (ssize_t)length;
  size_t kept = length - skipped < sizeof reason ? length - skipped : sizeof reason - 1;
  while (kept > 0 && (uint8_t)bytes[skipped + kept - 1] <= ' ') kept--;
  memcpy(reason, bytes + skipped, kept);
  keyup_log_crash(reason);
  keyup_log("crash: ", reason, NULL);
  if (strncmp(reason, EXCEPTION, strlen(EXCEPTION)) == 0) add_stack();
  modDelayMilliseconds(LAST_WORDS_MS);
  return (ssize_t)length;
}

/*
 * The SDK's abort hook runs JavaScript, so it misses a full heap and a full stack. With the hook
 * defined as 0 the SDK prints every reason instead, to this task's own standard output.
 */
void xs_keyup_log_start(xsMachine *the) {
  static char buffer[128];
  machine = the;
  keyup_log_start();
  FILE *lines = fopencookie(NULL, "w", (cookie_io_functions_t){.write = take_line});
  if (!lines) return;
  setvbuf(lines, buffer, _IOLBF, sizeof buffer);
  stdout = lines;
}

void xs_keyup_log(xsMachine *the) { keyup_log(xsmcToString(xsArg(0)), NULL); }
