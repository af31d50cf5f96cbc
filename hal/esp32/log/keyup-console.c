/* ESP-IDF's own console waits for room, so these work the FIFOs. In a debug build xsbug has them. */
#include "keyup-console.h"

#include "sdkconfig.h"

#if CONFIG_ESP_CONSOLE_UART && !defined(mxDebug)
#define HAS_UART 1
#include "hal/uart_ll.h"

#define UART UART_LL_GET_HW(CONFIG_ESP_CONSOLE_UART_NUM)

static size_t uart_room(void) { return uart_ll_get_txfifo_len(UART); }

static void uart_write(const char *bytes, size_t length) {
  uart_ll_write_txfifo(UART, (const uint8_t *)bytes, length);
}

static int uart_read(void) {
  uint8_t byte;
  if (uart_ll_get_rxfifo_len(UART) == 0) return -1;
  uart_ll_read_rxfifo(UART, &byte, 1);
  return byte;
}
#endif

#if CONFIG_ESP_CONSOLE_USB_SERIAL_JTAG_ENABLED && !defined(mxDebug)
#define HAS_USB 1
#include "soc/soc.h"
#include "soc/usb_serial_jtag_reg.h"

/* A packet of the full 64 bytes would not end the transfer, and the host would hold it back. */
enum { USB_PACKET_BYTES = 63 };

/* The FIFO is free again only when the host has taken the whole of the last packet. */
static size_t usb_room(void) {
  const uint32_t state = REG_READ(USB_SERIAL_JTAG_EP1_CONF_REG);
  return state & USB_SERIAL_JTAG_SERIAL_IN_EP_DATA_FREE ? USB_PACKET_BYTES : 0;
}

static void usb_write(const char *bytes, size_t length) {
  while (length-- > 0) REG_WRITE(USB_SERIAL_JTAG_EP1_REG, (uint8_t)*bytes++);
  REG_WRITE(USB_SERIAL_JTAG_EP1_CONF_REG, USB_SERIAL_JTAG_WR_DONE);
}

static int usb_read(void) {
  const uint32_t state = REG_READ(USB_SERIAL_JTAG_EP1_CONF_REG);
  if (!(state & USB_SERIAL_JTAG_SERIAL_OUT_EP_DATA_AVAIL)) return -1;
  return REG_READ(USB_SERIAL_JTAG_EP1_REG) & 0xff;
}
#endif

const KeyupConsole keyup_consoles[] = {
#if HAS_UART
    {uart_room, uart_write, uart_read},
#endif
#if HAS_USB
    {usb_room, usb_write, usb_read},
#endif
    {NULL, NULL, NULL},
};
