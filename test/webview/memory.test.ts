import fc from 'fast-check';
import assert from 'node:assert/strict';
import { charactersOf, FORMATS, parseCells, showCell } from '../../src/webview/memory/formats';

describe("the Memory view's formats", () => {
  it("show what Node's Buffer reads", () => {
    const bytes = Buffer.from('c0490fdb54442d18', 'hex');
    const expected = {
      hex16: 'C049',
      hex64: 'C0490FDB54442D18',
      int8: bytes.readInt8(),
      uint16: bytes.readUInt16BE(),
      int32: bytes.readInt32BE(),
      int64: bytes.readBigInt64BE(),
      uint64: bytes.readBigUInt64BE(),
      float32: -3.1415927,
      float64: bytes.readDoubleBE(),
      q15: (bytes.readInt16BE() / 2 ** 15).toFixed(5),
      q31: (bytes.readInt32BE() / 2 ** 31).toFixed(10),
    };
    for (const [name, value] of Object.entries(expected)) {
      const cell = [...bytes.subarray(0, FORMATS[name].size)];
      assert.equal(showCell(cell, FORMATS[name], 'big'), String(value));
      assert.equal(showCell(cell.toReversed(), FORMATS[name], 'little'), String(value));
    }
  });

  it('take back any text that they show, and keep it within its column', () => {
    const formats = fc.constantFrom(...Object.values(FORMATS).filter(({ kind }) => kind !== 'text'));
    const words = fc.array(fc.nat(255), { minLength: 8, maxLength: 8 });
    const returns = fc.property(formats, words, fc.constantFrom('little', 'big'), (format, word, endian) => {
      const bytes = word.slice(0, format.size);
      const text = showCell(bytes, format, endian);
      assert.ok(text.length <= charactersOf(format), text);
      if (text !== 'NaN') assert.deepEqual([...parseCells(text, format, endian)], bytes);
    });
    fc.assert(returns, { seed: 5, numRuns: 2000 });
  });

  it('take several values, bit patterns and quoted text', () => {
    assert.deepEqual([...parseCells('-1, 0x8000 2', FORMATS.int16, 'big')], [255, 255, 128, 0, 0, 2]);
    assert.deepEqual([...parseCells('"Hi"', FORMATS.float32, 'little')], [72, 105]);
  });

  it('refuse what does not fit', () => {
    const cases = { int8: '128', uint8: '-1', hex8: '100', q15: '1', float32: '1e39' };
    for (const [name, text] of Object.entries(cases)) {
      assert.throws(() => parseCells(text, FORMATS[name], 'little'), /does not fit/);
    }
    assert.throws(() => parseCells('0,5', FORMATS.q15, 'little'), /"0,5" is not a number/);
  });
});
