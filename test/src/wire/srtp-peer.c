/*
 * libsrtp as an independent peer: srtp-peer MASTER [MKI], both in hex.
 *
 * Each line of input is a verb and a packet in hex, and is answered by a packet or "refused".
 * The verbs are seal-rtp, open-rtp, seal-rtcp and open-rtcp, and join-rtp, which is open-rtp
 * after telling libsrtp the rollover counter in the packet's header extension.
 */
#include <srtp2/srtp.h>
#include <stdio.h>
#include <string.h>

static unsigned char master[28], mki[SRTP_MAX_MKI_LEN];
static srtp_master_key_t key = {master, mki, 0};
static srtp_master_key_t *keys[] = {&key};

static int from_hex(const char *hex, unsigned char *bytes, int room) {
  int length = 0;
  while (length < room && sscanf(hex + 2 * length, "%2hhx", bytes + length) == 1) length++;
  return length;
}

static uint32_t word_at(const unsigned char *at) {
  return (uint32_t)at[0] << 24 | at[1] << 16 | at[2] << 8 | at[3];
}

static srtp_policy_t policy_for(srtp_ssrc_type_t type, uint32_t ssrc) {
  srtp_policy_t policy = {.ssrc = {type, ssrc}, .keys = keys, .num_master_keys = 1};
  srtp_crypto_policy_set_aes_gcm_128_16_auth(&policy.rtp);
  srtp_crypto_policy_set_aes_gcm_128_16_auth(&policy.rtcp);
  return policy;
}

static srtp_err_status_t join(srtp_t session, const unsigned char *packet) {
  srtp_policy_t policy = policy_for(ssrc_specific, word_at(packet + 8));
  uint32_t known;
  if (srtp_get_stream_roc(session, policy.ssrc.value, &known)) srtp_add_stream(session, &policy);
  return srtp_set_stream_roc(session, policy.ssrc.value, word_at(packet + 16));
}

static int apply(const char *verb, srtp_t out, srtp_t in, unsigned char *packet, int *length) {
  const unsigned use_mki = key.mki_size > 0;
  if (!strcmp(verb, "seal-rtp")) return srtp_protect_mki(out, packet, length, use_mki, 0);
  if (!strcmp(verb, "seal-rtcp")) return srtp_protect_rtcp_mki(out, packet, length, use_mki, 0);
  if (!strcmp(verb, "open-rtcp")) return srtp_unprotect_rtcp_mki(in, packet, length, use_mki);
  if (!strcmp(verb, "join-rtp") && join(in, packet)) return 1;
  return srtp_unprotect_mki(in, packet, length, use_mki);
}

int main(int count, char **arguments) {
  static _Alignas(4) unsigned char packet[2048 + SRTP_MAX_TRAILER_LEN];
  static char verb[16], hex[4097];
  srtp_t out, in;
  if (count < 2) return 2;
  from_hex(arguments[1], master, sizeof master);
  if (count > 2) key.mki_size = from_hex(arguments[2], mki, sizeof mki);
  srtp_policy_t outbound = policy_for(ssrc_any_outbound, 0);
  srtp_policy_t inbound = policy_for(ssrc_any_inbound, 0);
  if (srtp_init() || srtp_create(&out, &outbound) || srtp_create(&in, &inbound)) return 1;

  while (scanf("%15s %4096s", verb, hex) == 2) {
    int length = from_hex(hex, packet, 2048);
    if (apply(verb, out, in, packet, &length)) printf("refused");
    else for (int at = 0; at < length; at++) printf("%02x", packet[at]);
    putchar('\n');
  }
  return 0;
}
