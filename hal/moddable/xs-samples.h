#pragma once

#include "xsmc.h"

#include "keyup-dsp.h"
#include "mc.xs.h"

/* XS lends only arrays of bytes, so an Int16Array is reached through its buffer. */
static inline KeyupSamples samples_of(xsMachine *the, int index) {
  void *data;
  xsUnsignedValue size;
  xsmcGet(xsResult, xsArg(index), xsID_byteOffset);
  xsUnsignedValue offset = (xsUnsignedValue)xsmcToInteger(xsResult);
  xsmcGet(xsResult, xsArg(index), xsID_byteLength);
  xsUnsignedValue length = (xsUnsignedValue)xsmcToInteger(xsResult);
  xsmcGet(xsResult, xsArg(index), xsID_buffer);
  xsmcGetBufferWritable(xsResult, &data, &size);
  if (offset % 2 != 0 || offset > size || length > size - offset) xsTypeError("not an Int16Array");
  return (KeyupSamples){(int16_t *)data + offset / 2, (int32_t)(length / 2)};
}
