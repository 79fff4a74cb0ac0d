import fs from 'node:fs';
import path from 'node:path';
import { describeError, InputError } from '../../../src/hpi/errors';
import { hex, plural } from '../../../src/hpi/numbers';
import { describeFormat, type Image, type ImageOptions, loadedBytes } from '../../../src/image/image';
import { readImage } from '../../../src/image/read';
import { type Check, type Result, verdict } from '../check';
import type { Folder } from '../folder';
import { convertedSections } from '../maps';
import { memoryFor, readBack, withSession } from '../session';

/** By name, so that a boot file which we fail to recognise is a failure and not passed over. */
const BOOT_FILE = /\.(bin|btbl|b|dat|h|hex|ihex|mot|srec|s19|s28|s37|txt|[aimx]\d)$/i;
/** These endings are also those of headers and notes. */
const MAYBE_OTHER_TEXT = /\.(h|txt)$/i;

/** A boot file puts the same bytes in memory as the executable beside it. */
export const check: Check = async function* (folder) {
  for (const file of folder.files.filter((name) => BOOT_FILE.test(name))) {
    const executable = folder.executableFor(file);
    try {
      yield executable ? await compare(folder, file, readImage(executable)) : describeAlone(file);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (MAYBE_OTHER_TEXT.test(file) && error.message.includes('no known format')) continue;
      const outcome = executable || error.at ? 'failed' : 'explained';
      yield {
        file,
        outcome,
        detail: `${executable ? '' : 'no executable is beside it, and '}${describeError(error)}`,
      };
    }
  }
};

function describeAlone(file: string): Result {
  const image = readImage(file);
  return {
    file,
    outcome: 'explained',
    detail: `no executable is beside it; it reads as ${describeFormat(image)}, and loads ${loadedBytes(image)} bytes`,
  };
}

/** What a user would set on reading our message about the file. */
function settingsFor(file: string, program: Image): ImageOptions {
  const { endian, segments } = program;
  let message: string;
  try {
    message = readImage(file, { endian }).warnings.join(' ');
  } catch (error) {
    message = describeError(error);
  }
  const offset = /--boot-table\) to (0x\w+)/.exec(message)?.[1];
  if (offset) return { endian, bootTable: Number(offset) };
  return message.includes('gives no address')
    ? { endian, address: Math.min(...segments.map(({ address }) => address)) }
    : { endian };
}

async function compare(folder: Folder, file: string, program: Image): Promise<Result> {
  const settings = settingsFor(file, program);
  const image = readImage(file, settings);
  const stale = convertedSections(folder, path.basename(file)).filter(
    (listed) =>
      !program.sections.some(
        ({ name, address, size }) =>
          name === listed.name && address === listed.address && size === listed.size,
      ),
  );
  if (stale.length > 0) {
    const listed = stale.map(({ name, address }) => `${name} at ${hex(address)}`).join(', ');
    return {
      file,
      outcome: 'explained',
      detail: `it is from another build: the converter's map lists ${listed}, and the executable has none of these`,
    };
  }

  // A flash image keeps its second-stage loader in front of the table, as it is.
  const start = fs.readFileSync(file).subarray(0, image.bootTable?.offset ?? 0);
  const segments = program.segments.filter(({ data }) => !start.subarray(0, data.length).equals(data));
  const memory = [...memoryFor(program), ...memoryFor(image)];
  const faults = await withSession({ program: file, ...settings, memory }, (dap) => readBack(dap, segments));
  if (image.entry !== undefined && image.entry !== program.entry)
    faults.push(`its entry point is ${hex(image.entry)}`);
  if (image.bootTable && loadedBytes(image) !== loadedBytes({ ...program, segments }))
    faults.push('it loads other bytes too');
  const loader =
    start.length > 0
      ? `, at offset ${hex(start.length, 1)} behind ${plural(program.segments.length - segments.length, 'section')} kept as it is`
      : '';
  return verdict(
    file,
    faults,
    `gives the bytes of ${path.basename(program.path)} (${describeFormat(image)}${loader})`,
  );
}
