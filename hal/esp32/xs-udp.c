/* Sending, and multicast membership, for the SDK's UDP sockets. All of it runs in lwIP's task. */
#include "xsmc.h"

#include "esp_netif.h"
#include "lwip/igmp.h"
#include "lwip/udp.h"

/* Expedited Forwarding (RFC 3246), in the top six bits. Wi-Fi queues it ahead of other traffic. */
enum { VOICE_TOS = 46 << 2 };
/* TS 24.379 10.2.1.1 */
enum { MULTICAST_TTL = 255 };

typedef struct {
  uint16_t own_port;
  void *bytes;
  uint16_t length;
  ip_addr_t address;
  uint16_t port;
} Datagram;

static esp_err_t send_datagram(void *context) {
  const Datagram *datagram = context;
  struct udp_pcb *socket = udp_pcbs;
  while (socket && socket->local_port != datagram->own_port) socket = socket->next;
  struct pbuf *packet = socket ? pbuf_alloc(PBUF_TRANSPORT, datagram->length, PBUF_RAM) : NULL;
  if (!packet) return ESP_FAIL;
  socket->tos = VOICE_TOS;
  udp_set_multicast_ttl(socket, MULTICAST_TTL);
  pbuf_take(packet, datagram->bytes, datagram->length);
  const err_t error = udp_sendto(socket, packet, &datagram->address, datagram->port);
  pbuf_free(packet);
  return error == ERR_OK ? ESP_OK : ESP_FAIL;
}

/* Takes the socket's own port, the bytes, an address and a port. Returns whether they left. */
void xs_keyup_udp_send(xsMachine *the) {
  Datagram datagram = {.own_port = xsmcToInteger(xsArg(0)), .port = xsmcToInteger(xsArg(3))};
  xsUnsignedValue length;
  const int is_address = ipaddr_aton(xsmcToString(xsArg(2)), &datagram.address);
  xsmcGetBufferReadable(xsArg(1), &datagram.bytes, &length);
  datagram.length = (uint16_t)length;
  const int sent = is_address && length == datagram.length &&
                   esp_netif_tcpip_exec(send_datagram, &datagram) == ESP_OK;
  xsmcSetBoolean(xsResult, sent);
}

static esp_err_t join(void *group) { return igmp_joingroup(IP4_ADDR_ANY4, group); }

static esp_err_t leave(void *group) { return igmp_leavegroup(IP4_ADDR_ANY4, group); }

/* Takes a multicast address, and true to join it or false to leave it. */
void xs_keyup_udp_member(xsMachine *the) {
  ip4_addr_t group;
  if (!ip4addr_aton(xsmcToString(xsArg(0)), &group)) xsRangeError("invalid IP address");
  esp_netif_tcpip_exec(xsmcTest(xsArg(1)) ? join : leave, &group);
}
