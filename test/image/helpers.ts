import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { describeError, InputError } from '../../src/hpi/errors';
import { parseImage } from '../../src/image/read';

export const fixture = (name: string) => path.join(__dirname, '../fixtures/image', name);
export const bytesOf = (name: string) => fs.readFileSync(fixture(name));
export const textOf = (name: string) => fs.readFileSync(fixture(name), 'latin1');

export const parse = (content, options = {}) => parseImage(Buffer.from(content), 'input', options);

/** Each segment as its address and its bytes in hex. */
export const contents = (image) =>
  image.segments.map(({ address, data }) => [address, Buffer.from(data).toString('hex')]);

export function assertRefused(action: () => unknown, message: RegExp): void {
  assert.throws(action, (error) => {
    assert.ok(error instanceof InputError, String(error));
    assert.match(describeError(error), message);
    return true;
  });
}

/** Call it in a `describe`. It gives the path of a name in a folder that is new for each test. */
export function scratchFolder(): (name?: string) => string {
  let folder: string;
  beforeEach(() => (folder = fs.mkdtempSync(path.join(os.tmpdir(), 'hpi ü '))));
  afterEach(() => fs.rmSync(folder, { recursive: true }));
  return (name = '') => path.join(folder, name);
}
