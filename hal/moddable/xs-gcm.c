/*
 * AES-128-GCM (NIST SP 800-38D) in place, from the SDK's own AES and GHASH. The SDK joins the two
 * in JavaScript, which allocates for every packet; this joins them the same way and does not.
 */
#include <string.h>

#include "xsmc.h"

#include "fips197.h"
#include "ghash.h"

enum { BLOCK = 16, NONCE = 12, ROUNDS = 10, WORDS = 4 };

typedef struct {
  uint32_t rounds[WORDS * (ROUNDS + 1)];
  uint8_t hash[BLOCK];
} Key;

/* The arguments of seal and open: key, nonce, bytes, clearLength, length. */
typedef struct {
  Key *key;
  const uint8_t *nonce;
  uint8_t *bytes;
  size_t clear_length;
  size_t length;
  /* Whether the lengths are in order and the tag lies within `bytes`. */
  int fits;
} Message;

static void *sized(xsMachine *the, int index, xsUnsignedValue size) {
  void *data;
  xsUnsignedValue actual;
  xsmcGetBufferReadable(xsArg(index), &data, &actual);
  if (actual != size) xsRangeError("a key or nonce has the wrong length");
  return data;
}

static Message message_of(xsMachine *the) {
  xsIntegerValue clear_length = xsmcToInteger(xsArg(3));
  xsIntegerValue length = xsmcToInteger(xsArg(4));
  void *bytes;
  xsUnsignedValue size;
  xsmcGetBufferWritable(xsArg(2), &bytes, &size);
  int fits = clear_length >= 0 && clear_length <= length && (xsUnsignedValue)length + BLOCK <= size;
  return (Message){sized(the, 0, sizeof(Key)), sized(the, 1, NONCE), bytes, (size_t)clear_length,
                   (size_t)length, fits};
}

/* Adds the key stream to `bytes`, from the block numbered `counter` on. */
static void add_stream(const Message *message, uint32_t counter, uint8_t *bytes, size_t length) {
  uint128_t input, stream;
  memcpy(input._8, message->nonce, NONCE);
  for (size_t at = 0; at < length; at++) {
    if (at % BLOCK == 0) {
      for (int byte = 0; byte < 4; byte++) input._8[BLOCK - 1 - byte] = counter >> (8 * byte);
      aes_encrypt4(input._8, stream._8, ROUNDS, message->key->rounds);
      counter++;
    }
    bytes[at] ^= stream._8[at % BLOCK];
  }
}

/* The SDK reads 64-bit words, so it is given aligned copies. */
static void absorb(ghash_t *ghash, const uint8_t *bytes, size_t length) {
  for (size_t at = 0; at < length; at += BLOCK) {
    uint128_t block;
    size_t count = length - at < BLOCK ? length - at : BLOCK;
    memcpy(block._8, bytes + at, count);
    _ghash_update(ghash, &block, count);
  }
}

static void tag_of(const Message *message, uint8_t *tag) {
  ghash_t ghash;
  memset(&ghash, 0, sizeof ghash);
  memcpy(ghash.h._8, message->key->hash, BLOCK);
  _ghash_fix128(&ghash.h);
  absorb(&ghash, message->bytes, message->clear_length);
  ghash.aad_len = message->clear_length;
  ghash.len = 0;
  absorb(&ghash, message->bytes + message->clear_length, message->length - message->clear_length);
  _ghash_fin(&ghash, tag);
  add_stream(message, 1, tag, BLOCK);
}

static void cipher(const Message *message) {
  add_stream(message, 2, message->bytes + message->clear_length,
             message->length - message->clear_length);
}

void xs_keyup_gcm_expand(xsMachine *the) {
  uint128_t secret, zeros = {{0}};
  memcpy(secret._8, sized(the, 0, BLOCK), BLOCK);
  Key *key = xsmcSetArrayBuffer(xsResult, NULL, sizeof(Key));
  aes_keysched(secret._8, WORDS, WORDS, ROUNDS, aes_cipher_encryption, key->rounds);
  aes_encrypt4(zeros._8, key->hash, ROUNDS, key->rounds);
}

void xs_keyup_gcm_seal(xsMachine *the) {
  Message message = message_of(the);
  if (!message.fits) xsRangeError("the message and its tag do not fit");
  cipher(&message);
  tag_of(&message, message.bytes + message.length);
}

void xs_keyup_gcm_open(xsMachine *the) {
  Message message = message_of(the);
  uint8_t tag[BLOCK], difference = 0;
  xsmcSetFalse(xsResult);
  if (!message.fits) return;
  tag_of(&message, tag);
  /* Every byte is compared, so the time taken does not tell how many matched. */
  for (int at = 0; at < BLOCK; at++) difference |= tag[at] ^ message.bytes[message.length + at];
  if (difference == 0) cipher(&message);
  xsmcSetBoolean(xsResult, difference == 0);
}
