/*
 * Looks a name up with lwIP, which asks the DNS servers that DHCP gave, or the whole network for a
 * name in .local. The SDK's System.resolve would repeat an answer for up to a week.
 */
#include <stdatomic.h>

#include "xsmc.h"

#include "esp_netif.h"
#include "lwip/dns.h"

/* Neither is the address of one machine. */
#define UNDER_WAY IPADDR_BROADCAST
#define NOT_FOUND IPADDR_ANY

static _Atomic uint32_t answer;

static void found(const char *name, const ip_addr_t *address, void *context) {
  const uint32_t bits = address ? ip_2_ip4(address)->addr : NOT_FOUND;
  answer = bits == UNDER_WAY ? NOT_FOUND : bits;
}

static esp_err_t start(void *name) {
  ip_addr_t address;
  /* This also ends a look-up that is under way, as a failure. */
  dns_clear_cache();
  answer = UNDER_WAY;
  const err_t error =
      dns_gethostbyname_addrtype(name, &address, found, NULL, LWIP_DNS_ADDRTYPE_IPV4);
  if (error != ERR_INPROGRESS) found(name, error == ERR_OK ? &address : NULL, NULL);
  return ESP_OK;
}

void xs_keyup_look_up(xsMachine *the) {
  if (esp_netif_tcpip_exec(start, xsmcToString(xsArg(0))) != ESP_OK) answer = NOT_FOUND;
}

/* Returns the address, "" if there is none, or undefined while the look-up is under way. */
void xs_keyup_looked_up(xsMachine *the) {
  const ip4_addr_t address = {answer};
  char text[IP4ADDR_STRLEN_MAX] = "";
  if (address.addr == UNDER_WAY) return;
  if (address.addr != NOT_FOUND) ip4addr_ntoa_r(&address, text, sizeof text);
  xsmcSetString(xsResult, text);
}
