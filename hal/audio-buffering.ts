// How the ESP32's audio drivers are set up, and what that comes to at the port. The device and the
// virtual board both read these, so the simulator's delays are the hardware's. A "frame" here is
// one I2S frame: one sample at the device's rate.
import { SAMPLE_RATE_HZ } from "./ports/audio.js";

/**
 * Both directions run at this rate. The SDK's capture block is a fixed number of bytes, so the
 * highest rate that it takes gives the shortest block.
 */
export const DEVICE_RATE_HZ = 48000;
/** Device frames to one sample at the port. */
export const RATE_RATIO = DEVICE_RATE_HZ / SAMPLE_RATE_HZ;

/**
 * The SDK hands over 2,048 bytes of 16-bit stereo at a time. That is 10.7 ms, or 85 1/3 samples at
 * the port, where blocks come as 85, 85 and 86.
 */
export const CAPTURE_BLOCK_FRAMES = 512;
/** ESP-IDF's default. A block is handed over when the DMA buffer that ends it is full. */
export const CAPTURE_DMA_FRAMES = 240;
/** 16 ms. */
export const CAPTURE_DELAY_MS = Math.ceil(
  ((CAPTURE_BLOCK_FRAMES + CAPTURE_DMA_FRAMES) * 1000) / DEVICE_RATE_HZ,
);

/** 10 ms. The manifest sets the SDK's `I2S_DMA_BUFFER_MAX_SIZE` to this many 16-bit samples. */
export const PLAYBACK_DMA_FRAMES = 480;
/** One DMA buffer at the port: 80 samples. */
export const PLAYBACK_BLOCK_SAMPLES = PLAYBACK_DMA_FRAMES / RATE_RATIO;
/**
 * The buffer that is playing, and one that waits. A block is filled as the one before it starts to
 * play, and the first block after a start follows one buffer of silence.
 */
export const PLAYBACK_QUEUED_BUFFERS = 2;
/** 20 ms. */
export const PLAYBACK_DELAY_MS =
  (PLAYBACK_QUEUED_BUFFERS * PLAYBACK_DMA_FRAMES * 1000) / DEVICE_RATE_HZ;
