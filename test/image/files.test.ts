import assert from 'node:assert/strict';
import fs from 'node:fs';
import { saveFile } from '../../src/image/files';
import { readImage } from '../../src/image/read';
import { assertRefused, scratchFolder } from './helpers';

describe('files', () => {
  const scratch = scratchFolder();

  it('names the cause when an image cannot be read', () => {
    assertRefused(() => readImage(scratch('absent.out')), /absent\.out: there is no such file/);
    assertRefused(() => readImage(scratch()), /it is a folder/);
    assertRefused(() => readImage(''), /path of the image is empty/);
    fs.writeFileSync(scratch('empty'), '');
    assertRefused(() => readImage(scratch('empty')), /is empty/);
  });

  it('replaces a file, through a link, keeping its mode', async () => {
    fs.writeFileSync(scratch('real'), 'old', { mode: 0o600 });
    fs.symlinkSync(scratch('real'), scratch('link'));
    await saveFile(scratch('link'), ['n', Buffer.from('ew')]);
    assert.equal(fs.readFileSync(scratch('real'), 'utf8'), 'new');
    assert.equal(fs.statSync(scratch('real')).mode & 0o777, 0o600);
    assert.deepEqual(fs.readdirSync(scratch()).sort(), ['link', 'real']);
  });

  it('leaves the old file and nothing else when saving fails half-way', async () => {
    fs.writeFileSync(scratch('dump.bin'), 'old');
    async function* failing() {
      yield 'half';
      throw new Error('the link died');
    }
    await assert.rejects(saveFile(scratch('dump.bin'), failing()), /the link died/);
    assert.equal(fs.readFileSync(scratch('dump.bin'), 'utf8'), 'old');
    assert.deepEqual(fs.readdirSync(scratch()), ['dump.bin']);
  });

  it('names the cause when a file cannot be saved', async () => {
    await assert.rejects(
      saveFile(scratch('absent/a.bin'), 'x'),
      /Cannot save .*a\.bin: there is no such file or folder/,
    );
    await assert.rejects(saveFile(scratch(), 'x'), /it is a folder/);
  });
});
