// How audio is buffered between the I2S bus and the script. The device and the virtual board both
// run by these, so the simulator's delays are the hardware's. hal/audio/keyup-rings.h has the same.

/** The rate on the bus, in both directions. A board sets its codec up for it. */
export const DEVICE_RATE_HZ = 48000;
/** The native task moves this much at a time. One period plays while the next waits in DMA. */
export const PERIOD_MS = 5;
/** The filter between the bus's rate and the port's, each way. */
export const RESAMPLER_DELAY_MS = 1;
/** The script gets the microphone's sound a packet's worth at a time. */
export const CAPTURE_BLOCK_MS = 20;
/** What the script is asked for when the queue is about to run dry. */
export const FILL_BLOCK_MS = 10;
/** The longest stall of a script that should leave no gap. */
export const SLACK_MS = 30;
/** The slack, a block to spare, and the packet that has just come. */
export const QUEUE_MS = SLACK_MS + FILL_BLOCK_MS + CAPTURE_BLOCK_MS;
