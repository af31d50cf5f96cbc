/*
 * The test board's second serial port; test/emulator/cable.ts is the other end. Each way, a record
 * is a letter, a count, and that many bytes. Nothing here takes from the heap, which is measured.
 */
#include <stdlib.h>
#include <string.h>

#include "xsmc.h"

#include "xsHost.h"

#include "esp_heap_caps.h"
#include "esp_wifi.h"
#include "soc/uart_reg.h"

#include "keyup-i2s.h"
#include "keyup-meter.h"
#include "keyup-rings.h"

enum { PORT = 1, STACK_BYTES = 3072, PRIORITY = 20 };
/* The microphone hears this over and over, so it does not depend on the desktop's being in time. */
enum { TAPE_SAMPLES = 8000 };
/* XS allocates about 100 bytes for each `try` and `for of` that it is in, and gives up without. */
enum { CRUMBS = 16, CRUMB_BYTES = 128 };

static xsMachine *machine;
static xsSlot on_order;
static int16_t tape[TAPE_SAMPLES];
static size_t tape_length, tape_place;
/* The next record waits for this many periods, so that a gesture is timed by the board. */
static int delay;

/* QEMU's port never makes a writer wait. No restart may cut a record short. */
static void send_record(char letter, const void *bytes, size_t count) {
  static portMUX_TYPE lock = portMUX_INITIALIZER_UNLOCKED;
  portENTER_CRITICAL(&lock);
  REG_WRITE(UART_FIFO_AHB_REG(PORT), letter);
  REG_WRITE(UART_FIFO_AHB_REG(PORT), count);
  for (size_t at = 0; at < count; at++) REG_WRITE(UART_FIFO_AHB_REG(PORT), ((uint8_t *)bytes)[at]);
  portEXIT_CRITICAL(&lock);
}

static void give_order(void *context, void *order, uint8_t *message, uint16_t length) {
  xsBeginHost(machine);
  xsmcSetInteger(xsResult, (intptr_t)order);
  xsCallFunction1(xsAccess(on_order), xsUndefined, xsResult);
  xsEndHost(machine);
}

/* Takes all the memory but some crumbs, too small for a packet, or gives it back. */
static void hoard(bool on) {
  static void **hoarded;
  void *crumbs[CRUMBS] = {0};
  for (size_t at = 0; on && at < CRUMBS; at++) {
    crumbs[at] = malloc(CRUMB_BYTES);
    /* This one keeps it apart from the next. */
    void **block = malloc(CRUMB_BYTES);
    *block = hoarded, hoarded = block;
  }
  for (size_t size = 1 << 20; on && size >= sizeof *hoarded;) {
    void **block = heap_caps_malloc(size, MALLOC_CAP_8BIT);
    if (!block) size /= 2;
    else *block = hoarded, hoarded = block;
  }
  for (size_t at = 0; at < CRUMBS; at++) free(crumbs[at]);
  while (!on && hoarded) {
    void **block = hoarded;
    hoarded = *block;
    free(block);
  }
}

static void obey(char letter, const uint8_t *bytes, size_t count) {
  switch (letter) {
    case 'O':
      modMessagePostToMachine(machine, NULL, 0, give_order, (void *)(intptr_t)bytes[0]);
      break;
    case 'D': delay = bytes[0]; break;
    case 'E': tape_length = tape_place = 0; break;
    case 'T':
      if (tape_length + count / 2 > TAPE_SAMPLES) break;
      memcpy(&tape[tape_length], bytes, count);
      tape_length += count / 2;
      break;
    case 'W': esp_wifi_disconnect(); break;
    case 'H': hoard(bytes[0]); break;
    case 'P': abort();
    case 'M': {
      const KeyupReading reading = keyup_meter_read();
      send_record('M', &reading, sizeof reading);
    }
  }
}

static void take_records(void) {
  static uint8_t record[2 + UINT8_MAX];
  static size_t length;
  if (delay > 0) delay--;
  while (delay == 0 && REG_GET_FIELD(UART_STATUS_REG(PORT), UART_RXFIFO_CNT) > 0) {
    record[length++] = REG_READ(UART_FIFO_REG(PORT));
    if (length < 2 || length < 2u + record[1]) continue;
    length = 0;
    obey(record[0], &record[2], record[1]);
  }
}

/* One record for each period, empty if it was silent. The desktop keeps time by them. */
static void serve_rings(void) {
  int16_t samples[KEYUP_MAX_PERIOD];
  const size_t count = keyup_rings.period;
  for (size_t at = 0; at < count; at++) {
    samples[at] = tape_length > 0 ? tape[tape_place++ % tape_length] : 0;
  }
  keyup_rings_capture(&keyup_rings, samples);
  const bool is_sounding = keyup_rings_play(&keyup_rings, samples);
  send_record('S', samples, is_sounding ? 2 * count : 0);
  keyup_audio_wake_script();
}

static void run(void *unused) {
  const uint8_t period = keyup_rings.period;
  send_record('B', &period, 1);
  for (TickType_t woke = xTaskGetTickCount();;) {
    take_records();
    serve_rings();
    xTaskDelayUntil(&woke, pdMS_TO_TICKS(KEYUP_PERIOD_MS));
  }
}

void xs_keyup_cable_plug_in(xsMachine *the) {
  static StackType_t stack[STACK_BYTES];
  static StaticTask_t task;
  machine = the;
  on_order = xsArg(0);
  xsRemember(on_order);
  /* 5 Mbit/s */
  REG_WRITE(UART_CLKDIV_REG(PORT), 16);
  xTaskCreateStatic(run, "cable", STACK_BYTES, NULL, PRIORITY, stack, &task);
}
