import FFT from 'fft.js';

/** Each window is a sum of cosines with these weights. */
export const WINDOWS = {
  hann: { label: 'Hann', weights: [0.5, 0.5] },
  hamming: { label: 'Hamming', weights: [0.54, 0.46] },
  blackmanHarris: { label: 'Blackman-Harris', weights: [0.35875, 0.48829, 0.14128, 0.01168] },
  flatTop: { label: 'Flat top', weights: [0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368] },
  rectangular: { label: 'Rectangular', weights: [1] },
};

export type WindowName = keyof typeof WINDOWS;

export interface Spectrum {
  /** In cycles a sample: from 0 to 0.5, or from -0.5 for I/Q. */
  frequencies: number[];
  /** A sine of amplitude 1 reads 0 dB, and so does an I/Q tone of magnitude 1. Silence is -Infinity. */
  decibels: number[];
}

/** The samples are windowed, then padded with zeros to a power of two. */
export function spectrumOf(
  real: readonly number[],
  imaginary: readonly number[] | undefined,
  window: WindowName,
): Spectrum {
  const { weights } = WINDOWS[real.length > 1 ? window : 'rectangular'];
  const size = 2 ** Math.ceil(Math.log2(Math.max(real.length, 2)));
  const [input, output] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  let gain = 0;
  real.forEach((sample, n) => {
    const angle = (2 * Math.PI * n) / real.length;
    const weight = weights.reduce((sum, a, k) => sum + (k % 2 ? -a : a) * Math.cos(k * angle), 0);
    input[2 * n] = weight * sample;
    input[2 * n + 1] = weight * (imaginary?.[n] ?? 0);
    gain += weight;
  });
  new FFT(size).transform(output, input);

  const bins = Array.from({ length: imaginary ? size : size / 2 + 1 }, (_, i) =>
    imaginary ? i - size / 2 : i,
  );
  const decibels = bins.map((bin) => {
    const at = 2 * ((bin + size) % size);
    // Half of a real tone lies at the negative frequency.
    const sides = imaginary || bin === 0 || bin === size / 2 ? 1 : 2;
    return 20 * Math.log10((sides * Math.hypot(output[at], output[at + 1])) / gain);
  });
  return { frequencies: bins.map((bin) => bin / size), decibels };
}
