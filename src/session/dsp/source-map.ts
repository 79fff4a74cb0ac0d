import { readdirSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { InputError } from '../../hpi/errors';
import { remember } from '../../symbols/dwarf/lazy';
import { isWindowsPath } from '../../symbols/dwarf/paths';
import { isRecord, text } from '../setting-values';

/** A folder on the machine that built the program, and where its files are here. */
export interface SourceRule {
  from: string;
  to: string;
}

/** Checks `sourceFileMap`. The rule with the longest `from` comes first. */
export function parseSourceFileMap(value: unknown, folder: string): SourceRule[] {
  if (value === undefined || value === null) return [];
  if (!isRecord(value)) {
    throw new InputError(
      `"sourceFileMap" must look like {"C:\\\\build": "/home/me/project"}, not ${JSON.stringify(value)}.`,
    );
  }
  return Object.entries(value)
    .map(([from, to]) => ({
      from,
      to: path.resolve(folder, text(to, `The folder for "${from}" in "sourceFileMap"`)),
    }))
    .sort((a, b) => partsOf(b.from).length - partsOf(a.from).length);
}

/** Finds the source files that a program names, on this machine. */
export class SourceMap {
  private readonly found = new Map<string, string | null>();

  /** A file that is not where it was built, nor where a rule says, is looked for under `folders`. */
  constructor(
    private readonly rules: readonly SourceRule[],
    private readonly folders: readonly string[],
    private readonly recordedFiles: () => readonly string[],
  ) {}

  /** Undefined if the file is not to be found. */
  localFile(recorded: string): string | undefined {
    return remember(this.found, recorded, () => this.search(recorded) ?? null) ?? undefined;
  }

  /** Where the file should be, whether or not it is there. */
  expectedFile(recorded: string): string {
    const [mapped] = this.mappings(recorded);
    return this.localFile(recorded) ?? (mapped ? path.join(mapped.folder, ...mapped.parts) : recorded);
  }

  /** The program's names for a file of this machine. */
  recordedAs(local: string): string[] {
    const wanted = identityOf(local);
    return this.namesakesOf(local).filter((recorded) => identityOf(this.expectedFile(recorded)) === wanted);
  }

  /** The program's files with the same last part. */
  namesakesOf(file: string): string[] {
    return this.recordedFiles().filter((recorded) => sharedEnding(recorded, file) > 0);
  }

  private search(recorded: string): string | undefined {
    const ignoreCase = isWindowsPath(recorded);
    for (const { folder, parts } of this.mappings(recorded)) {
      const file = findFile(folder, parts, ignoreCase);
      if (file) return file;
    }
    // Looking for a network path that is gone can take a long time, so only a rule leads to one.
    if (path.isAbsolute(recorded) && !/^[\\/]{2}/.test(recorded) && isFile(recorded)) return recorded;

    const parts = partsOf(recorded);
    for (let first = 0; first < parts.length; first++) {
      for (const folder of this.folders) {
        const file = findFile(folder, parts.slice(first), ignoreCase);
        if (file) return first === 0 || this.isOnlyMatch(recorded, parts.length - first) ? file : undefined;
      }
    }
    return undefined;
  }

  /** A library may have a file of the same name as the user's, and a guess must not mix them up. */
  private isOnlyMatch(recorded: string, length: number): boolean {
    return this.recordedFiles().every(
      (other) => other === recorded || sharedEnding(other, recorded) < length,
    );
  }

  private mappings(recorded: string): { folder: string; parts: string[] }[] {
    const spell = (part: string) => (isWindowsPath(recorded) ? part.toLowerCase() : part);
    const parts = partsOf(recorded);
    return this.rules.flatMap(({ from, to }) => {
      const prefix = partsOf(from);
      const matches =
        path.win32.isAbsolute(from) === path.win32.isAbsolute(recorded) &&
        prefix.every((part, index) => spell(part) === spell(parts[index] ?? ''));
      return matches ? [{ folder: to, parts: parts.slice(prefix.length) }] : [];
    });
  }
}

function partsOf(file: string): string[] {
  return file.split(/[\\/]/).filter((part) => part !== '' && part !== '.');
}

/** How many last parts two paths have in common. */
function sharedEnding(a: string, b: string): number {
  const [first, second] = [a, b].map((file) => partsOf(file.toLowerCase()).reverse());
  const different = first.findIndex((part, index) => part !== second[index]);
  return different < 0 ? first.length : different;
}

/** Windows lets a project spell a name in another case than the file has. */
function findFile(folder: string, parts: readonly string[], ignoreCase: boolean): string | undefined {
  const exact = path.join(folder, ...parts);
  if (isFile(exact)) return exact;
  if (!ignoreCase || parts.length === 0) return undefined;
  const name = orUndefined(() => readdirSync(folder))?.find(
    (entry) => entry.toLowerCase() === parts[0].toLowerCase(),
  );
  return name && findFile(path.join(folder, name), parts.slice(1), true);
}

function isFile(file: string): boolean {
  return orUndefined(() => statSync(file).isFile()) ?? false;
}

/** One spelling for all paths to a file, through links and in any case that the file system allows. */
function identityOf(file: string): string {
  const real = orUndefined(() => realpathSync.native(file)) ?? file;
  return isWindowsPath(real) ? partsOf(real.toLowerCase()).join('/') : path.normalize(real);
}

function orUndefined<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
