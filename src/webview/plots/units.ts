const PREFIXES = ['', 'k', 'M', 'G'];

/** `12.5k`, or with a unit, `1.25 kHz`. */
export function withPrefix(value: number, unit = '', digits = 6): string {
  const size = Math.abs(value);
  const rounded = (number: number) => Number(number.toPrecision(digits));
  if (size >= 1e12 || (size > 0 && size < 1e-4)) return `${rounded(value).toExponential()} ${unit}`.trim();
  const isLarge = size >= 1e3 && (unit === 'Hz' || unit === '');
  const thousands = isLarge ? Math.floor(Math.log10(size) / 3) : 0;
  return `${rounded(value / 1000 ** thousands)}${unit && ' '}${PREFIXES[thousands]}${unit}`;
}

/** Reads `48000`, `44.1k` or `30.72 MHz`. */
export function parseRate(text: string): number | undefined {
  const [, number, prefix] = /^\s*(\d*\.?\d+(?:e\d+)?)\s*([kmg]?)(?:hz)?\s*$/.exec(text.toLowerCase()) ?? [];
  const rate = Number(number) * 1000 ** PREFIXES.findIndex((known) => known.toLowerCase() === prefix);
  return rate > 0 && Number.isFinite(rate) ? rate : undefined;
}
