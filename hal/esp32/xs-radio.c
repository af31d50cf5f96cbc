/* What the SDK has no module for: power save, the hardware's random numbers, and ESP-NOW. */
#include <stdatomic.h>
#include <string.h>

#include "xsmc.h"

#include "xsHost.h"

#include "esp_netif.h"
#include "esp_now.h"
#include "esp_random.h"
#include "esp_wifi.h"
#include "freertos/message_buffer.h"

/* Every handset must use the same channel, and every country allows this one. */
enum { CHANNEL = 1 };
/* Half a second of one talker. A frame that finds the queue full is lost. */
enum { QUEUE_BYTES = 6144 };

static const uint8_t EVERYONE[ESP_NOW_ETH_ALEN] = {0xff, 0xff, 0xff, 0xff, 0xff, 0xff};

/* ESP-NOW's callback takes no context, and there is one radio. */
static xsMachine *machine;
static xsSlot on_readable;
static MessageBufferHandle_t frames;
static atomic_bool announced;

static void insist(xsMachine *the, esp_err_t error) {
  if (error != ESP_OK) xsUnknownError("the radio failed: %s", esp_err_to_name(error));
}

/* In power save the access point holds packets back for 100 ms or more. */
void xs_keyup_keep_radio_awake(xsMachine *the) {
  insist(the, esp_netif_set_default_netif(esp_netif_get_handle_from_ifkey("WIFI_STA_DEF")));
  insist(the, esp_wifi_set_ps(WIFI_PS_NONE));
}

void xs_keyup_random(xsMachine *the) { xsmcSetNumber(xsResult, esp_random()); }

static void announce(void *context, void *refcon, uint8_t *message, uint16_t length) {
  atomic_store(&announced, false);
  xsBeginHost(machine);
  xsCallFunction0(xsAccess(on_readable), xsUndefined);
  xsEndHost(machine);
}

/* Runs in the Wi-Fi task, which must not touch the machine. */
static void receive(const esp_now_recv_info_t *info, const uint8_t *frame, int length) {
  if (length <= 0 || length > ESP_NOW_MAX_DATA_LEN_V2) return;
  xMessageBufferSend(frames, frame, (size_t)length, 0);
  if (atomic_exchange(&announced, true)) return;
  if (modMessagePostToMachine(machine, NULL, 0, announce, NULL) != 0) {
    atomic_store(&announced, false);
  }
}

void xs_keyup_esp_now_start(xsMachine *the) {
  esp_now_peer_info_t everyone = {.ifidx = WIFI_IF_STA};
  memcpy(everyone.peer_addr, EVERYONE, sizeof EVERYONE);
  if (frames) insist(the, ESP_ERR_INVALID_STATE);
  frames = xMessageBufferCreate(QUEUE_BYTES);
  if (!frames) insist(the, ESP_ERR_NO_MEM);
  machine = the;
  on_readable = xsArg(0);
  xsRemember(on_readable);
  insist(the, esp_wifi_set_channel(CHANNEL, WIFI_SECOND_CHAN_NONE));
  insist(the, esp_now_init());
  insist(the, esp_now_add_peer(&everyone));
  insist(the, esp_now_register_recv_cb(receive));
}

void xs_keyup_esp_now_read(xsMachine *the) {
  void *frame;
  xsUnsignedValue size;
  xsmcGetBufferWritable(xsArg(0), &frame, &size);
  /* A frame that did not fit would block the queue for good. */
  if (size < ESP_NOW_MAX_DATA_LEN_V2) xsRangeError("too small for a frame");
  xsmcSetInteger(xsResult, (xsIntegerValue)xMessageBufferReceive(frames, frame, size, 0));
}

void xs_keyup_esp_now_send(xsMachine *the) {
  xsUnsignedValue length = (xsUnsignedValue)xsmcToInteger(xsArg(1));
  void *frame;
  xsUnsignedValue size;
  xsmcGetBufferReadable(xsArg(0), &frame, &size);
  /* ESP-IDF copies the frame. If it has no room, the frame is lost, as on the air. */
  if (length <= size) esp_now_send(EVERYONE, frame, length);
}
