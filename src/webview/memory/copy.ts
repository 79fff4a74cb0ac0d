import { InputError, TargetError } from '../../hpi/errors';
import { request } from '../base/adapter';
import { Contents } from './contents';
import type { Scene } from './row';

const MOST_BYTES = 64 * 1024;

/** The selection as it is shown, a line for each row. It is read afresh, since it may be out of sight. */
export async function selectionText({ selection, format, rowBytes, layout }: Scene): Promise<string> {
  if (selection.size > MOST_BYTES) {
    throw new InputError('At most 64 KiB can be copied. For more, save the memory to a file.');
  }
  const contents = new Contents(await request('hpi/memoryWindow', selection));
  let copied = '';
  for (let offset = 0; offset < selection.size; offset += format.size) {
    const { text, gap } = contents.cell(selection.address + offset, format, layout.endian);
    if (gap) throw new TargetError(`Nothing was copied. ${gap.reason}`);
    const separator = offset % rowBytes === 0 ? '\n' : ' ';
    copied += (offset === 0 || format.kind === 'text' ? '' : separator) + text;
  }
  return copied;
}
