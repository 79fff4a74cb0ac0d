import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { InputError } from '../hpi/errors';

/** The most that may be read, and what to call the file in an error: "image", "flow". */
export interface FileLimit {
  noun: string;
  maxBytes: number;
}

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EBUSY: 'another program has locked it',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  ENAMETOOLONG: 'the name is too long',
  ERR_INVALID_ARG_VALUE: 'that is not a valid path',
};

/** Puts the system's errors into words. Any other error passes unchanged. */
export function explainFileError(error: unknown, action: string): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  return typeof code === 'string' ? new InputError(`Cannot ${action}: ${CAUSES[code] ?? message}.`) : error;
}

/** A pipe or a device could block for ever, and must not be replaced by a file. */
function requireOrdinary(stats: fs.Stats, action: string): void {
  if (stats.isFile()) return;
  throw new InputError(
    `Cannot ${action}: it is ${stats.isDirectory() ? 'a folder' : 'not an ordinary file'}.`,
  );
}

/** Reads a whole file, or throws an InputError that names the cause. */
export function readBytes(file: string, { noun, maxBytes }: FileLimit): Buffer {
  if (file === '') throw new InputError(`The path of the ${noun} is empty.`);
  const action = `read the ${noun} ${file}`;
  try {
    const stats = fs.statSync(file);
    requireOrdinary(stats, action);
    if (stats.size > maxBytes) {
      throw new InputError(`Cannot ${action}: it is larger than the limit of ${maxBytes / 2 ** 20} MiB.`);
    }
    return fs.readFileSync(file);
  } catch (error) {
    throw explainFileError(error, action);
  }
}

type Chunk = string | Uint8Array;

/** Files being written. The process may end in the middle of one, as the adapter does with its session. */
const drafts = new Set<string>();
process.once('exit', () => drafts.forEach((draft) => fs.rmSync(draft, { force: true })));

/**
 * Writes beside the file and renames at the end, so a failure leaves an existing file as it was.
 * The content may be a generator, and may throw to give up.
 */
export async function saveFile(
  file: string,
  content: Chunk | Iterable<Chunk> | AsyncIterable<Chunk>,
): Promise<void> {
  const action = `save ${file}`;
  let draft: string | undefined;
  try {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    if (existing) {
      requireOrdinary(existing, action);
      fs.accessSync(file, fs.constants.W_OK);
    }
    // Saving through a symbolic link replaces the file behind it.
    const target = existing ? fs.realpathSync(file) : file;
    const draftPath = path.join(path.dirname(target), `.${randomUUID()}.tmp`);
    const handle = await fs.promises.open(draftPath, 'wx');
    drafts.add((draft = draftPath));
    try {
      await fs.promises.writeFile(handle, content);
      if (existing) await handle.chmod(existing.mode);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await fs.promises.rename(draft, target);
  } catch (error) {
    if (draft) await fs.promises.rm(draft, { force: true });
    throw explainFileError(error, action);
  } finally {
    if (draft) drafts.delete(draft);
  }
}
