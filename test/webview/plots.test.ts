import assert from 'node:assert/strict';
import { csvLine } from '../../src/hpi/csv';
import { spectrumOf, WINDOWS } from '../../src/webview/plots/spectrum';
import { align } from '../../src/webview/plots/table';
import { parseRate } from '../../src/webview/plots/units';

const tone = (wave, amplitude, cycles, count) =>
  Array.from({ length: count }, (_, n) => amplitude * wave((2 * Math.PI * cycles * n) / count));

function peakOf({ frequencies, decibels }) {
  const level = Math.max(...decibels);
  return [frequencies[decibels.indexOf(level)], level];
}

function near(actual, expected, tolerance = 0.01) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);
}

describe('the spectrum', () => {
  for (const window of Object.keys(WINDOWS)) {
    it(`reads a tone of amplitude 0.1 as -20 dB, with the ${window} window`, () => {
      const [frequency, level] = peakOf(spectrumOf(tone(Math.sin, 0.1, 100, 1024), undefined, window));
      assert.equal(frequency, 100 / 1024);
      near(level, -20);
    });
  }

  it("loses each window's published scalloping between two bins", () => {
    const losses = { rectangular: 3.92, hann: 1.42, hamming: 1.75, blackmanHarris: 0.83, flatTop: 0.01 };
    for (const [window, loss] of Object.entries(losses)) {
      const [i, q] = [Math.cos, Math.sin].map((wave) => tone(wave, 1, 100.5, 1024));
      near(peakOf(spectrumOf(i, q, window))[1], -loss);
    }
  });

  it('puts an I/Q tone on its own side of zero', () => {
    const spectrum = spectrumOf(tone(Math.cos, 1, 16, 256), tone(Math.sin, -1, 16, 256), 'hann');
    assert.equal(peakOf(spectrum)[0], -16 / 256);
    assert.ok(spectrum.decibels[spectrum.frequencies.indexOf(16 / 256)] < -200);
  });

  it('does not double a constant or half the sample rate, and takes any length', () => {
    near(spectrumOf(Array(100).fill(10), undefined, 'hann').decibels[0], 20);
    near(spectrumOf(tone(Math.cos, 10, 32, 64), undefined, 'hann').decibels.at(-1), 20);
    const [frequency, level] = peakOf(spectrumOf(tone(Math.sin, 1, 250, 1000), undefined, 'hann'));
    assert.equal(frequency, 0.25);
    near(level, 0);
  });

  it('takes a sample rate as people write it', () => {
    const typed = ['48000', '44.1k', '8 kHz', '30.72 MHz', '1e6', '0', '-5', 'fast'];
    assert.deepEqual(typed.map(parseRate), [
      48000,
      44100,
      8000,
      30720000,
      1e6,
      undefined,
      undefined,
      undefined,
    ]);
  });
});

describe('exports', () => {
  it('put traces of different lengths on one axis', () => {
    assert.deepEqual(
      align([
        { xs: [0, 2], ys: [5, 6] },
        { xs: [0, 1, 2], ys: [7, 8, 9] },
      ]),
      {
        xs: [0, 1, 2],
        columns: [
          [5, undefined, 6],
          [7, 8, 9],
        ],
      },
    );
  });

  it('keep text as text, and numbers as numbers', () => {
    assert.equal(csvLine(['=1+1', ' +x', '-x', '@x', -1.5, undefined]), "'=1+1,' +x,'-x,'@x,-1.5,\r\n");
    assert.equal(csvLine(['p,64', 'a "b"', 'a;=1', 'a\n=1']), '"p,64","a ""b""","a;=1","a\n=1"\r\n');
  });
});
