/* What the SDK has no module for: power save, why Wi-Fi failed, random numbers, and ESP-NOW. */
#include <stdatomic.h>
#include <string.h>

#include "xsmc.h"

#include "xsHost.h"

#include "esp_event.h"
#include "esp_now.h"
#include "esp_random.h"
#include "esp_wifi.h"
#include "freertos/message_buffer.h"

#include "keyup-log.h"

/* Every handset must use the same channel, and every country allows this one. */
enum { CHANNEL = 1 };
/* The least that the driver takes, and half of its default. It then probes five times. */
enum { BEACON_SILENCE_S = 3 };
/* Half a second of one talker, or 200 ms with repair. A frame that finds the queue full is lost. */
enum { QUEUE_BYTES = 6144 };

static const uint8_t EVERYONE[ESP_NOW_ETH_ALEN] = {0xff, 0xff, 0xff, 0xff, 0xff, 0xff};

/* ESP-NOW's callback takes no context, and there is one radio. */
static xsMachine *machine;
static xsSlot on_readable;
static MessageBufferHandle_t frames;
static atomic_bool announced;

static uint8_t joined_bssid[6];
static atomic_uint beacon_count;

static void insist(xsMachine *the, esp_err_t error) {
  if (error != ESP_OK) xsUnknownError("the radio failed: %s", esp_err_to_name(error));
}

/* In power save the access point holds packets back for 100 ms or more. */
void xs_keyup_keep_radio_awake(xsMachine *the) { insist(the, esp_wifi_set_ps(WIFI_PS_NONE)); }

static const char *failure_text(uint8_t reason) {
  switch (reason) {
    case WIFI_REASON_NO_AP_FOUND: return "no network of that name on 2.4 GHz";
    case WIFI_REASON_NO_AP_FOUND_W_COMPATIBLE_SECURITY:
    case WIFI_REASON_NO_AP_FOUND_IN_AUTHMODE_THRESHOLD: return "the network has other security";
    case WIFI_REASON_AUTH_FAIL:
    case WIFI_REASON_HANDSHAKE_TIMEOUT:
    case WIFI_REASON_4WAY_HANDSHAKE_TIMEOUT: return "not let in; the password may be wrong";
    case WIFI_REASON_BEACON_TIMEOUT: return "the access point fell silent";
    case WIFI_REASON_ASSOC_LEAVE: return "left the access point";
    default: return "the access point ended or refused the connection";
  }
}

/* The same failure comes with every try, and is logged once. */
static void follow_connection(void *context, esp_event_base_t base, int32_t id, void *event) {
  static const char *said;
  if (id == WIFI_EVENT_STA_CONNECTED) {
    said = NULL;
    memcpy(joined_bssid, ((wifi_event_sta_connected_t *)event)->bssid, sizeof joined_bssid);
  }
  if (id != WIFI_EVENT_STA_DISCONNECTED) return;
  const char *text = failure_text(((wifi_event_sta_disconnected_t *)event)->reason);
  if (text != said) keyup_log("wifi: ", text, NULL);
  said = text;
}

/* The driver shows each vendor's element that it has no use for. Some beacons have none. */
static void count_beacon(void *context, wifi_vendor_ie_type_t type, const uint8_t sender[6],
                         const vendor_ie_data_t *element, int rssi) {
  if (type != WIFI_VND_IE_TYPE_BEACON) return;
  if (memcmp(sender, joined_bssid, sizeof joined_bssid) == 0) beacon_count++;
}

/* Returns undefined in power save, which sleeps through beacons. */
void xs_keyup_beacon_count(xsMachine *the) {
  wifi_ps_type_t saving;
  if (esp_wifi_get_ps(&saving) != ESP_OK || saving != WIFI_PS_NONE) return;
  xsmcSetInteger(xsResult, beacon_count & 0xffff);
}

void xs_keyup_watch_wifi(xsMachine *the) {
  esp_wifi_set_vendor_ie_cb(count_beacon, NULL);
  esp_wifi_set_inactive_time(WIFI_IF_STA, BEACON_SILENCE_S);
  insist(the, esp_event_handler_register(WIFI_EVENT, ESP_EVENT_ANY_ID, follow_connection, NULL));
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
