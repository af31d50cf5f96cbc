// A windowed-sinc resampler. The one in the wavefile package interpolates first and filters gently,
// which leaves sound from just above 4 kHz audible inside the voice band.

/** Half the filter's length, in samples of the lower rate. */
const HALF_LENGTH = 40;
/** As a share of the lower rate: at 8 kHz, flat to 3.4 kHz and 70 dB down from 4 kHz. */
const CUTOFF = 0.4625;
const POINTS_PER_SAMPLE = 256;

/** One side of the impulse response, under a Blackman window. It ends in zeros. */
const KERNEL = Float64Array.from({ length: HALF_LENGTH * POINTS_PER_SAMPLE + 2 }, (_, point) => {
  const x = Math.PI * Math.min(point / POINTS_PER_SAMPLE, HALF_LENGTH);
  const window = 0.42 + 0.5 * Math.cos(x / HALF_LENGTH) + 0.08 * Math.cos((2 * x) / HALF_LENGTH);
  return point === 0 ? 2 * CUTOFF : (window * Math.sin(2 * CUTOFF * x)) / x;
});

/** Keeps the level and the timing: sample 0 stays at time 0. */
export function resample(input: Float32Array, fromHz: number, toHz: number): Float32Array {
  if (fromHz === toHz) return input;
  const output = new Float32Array(Math.max(1, Math.round((input.length * toHz) / fromHz)));
  const scale = Math.min(1, toHz / fromHz);
  const reach = HALF_LENGTH / scale;
  for (let index = 0; index < output.length; index++) {
    const centre = (index * fromHz) / toHz;
    const last = Math.min(input.length - 1, Math.floor(centre + reach));
    let sum = 0;
    for (let at = Math.max(0, Math.ceil(centre - reach)); at <= last; at++) {
      const position = Math.abs(at - centre) * scale * POINTS_PER_SAMPLE;
      const point = position | 0;
      const below = KERNEL[point] as number;
      const weight = below + ((KERNEL[point + 1] as number) - below) * (position - point);
      sum += (input[at] as number) * weight;
    }
    output[index] = sum * scale;
  }
  return output;
}
