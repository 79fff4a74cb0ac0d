import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { parseFlow, type ParseContext } from '../flow/parse';
import { Problems } from '../flow/problem';
import { InputError } from '../hpi/errors';
import type { Documents } from './documents';

/** A home folder or a whole SDK may be open, and must not keep the server busy. */
const MAX_FOLDERS = 5000;
const SKIPPED_FOLDER = /^\.|^node_modules$/;

export function isFlowName(file: string): boolean {
  return file.toLowerCase().endsWith('.hpi');
}

/** Which flows include which, for the files that the server has come across. */
export class IncludeGraph {
  /** The files that each includes. Undefined until it has been read, and again after it has changed. */
  private readonly includes = new Map<string, string[] | undefined>();

  constructor(private readonly documents: Documents) {}

  /** Adds the flows in a folder, and in as many of the folders under it as allowed, nearest first. */
  async search(folder: string, maxFolders = MAX_FOLDERS): Promise<void> {
    const folders = [folder];
    for (const parent of folders) {
      for (const entry of await readdir(parent, { withFileTypes: true }).catch(() => [])) {
        const file = path.join(parent, entry.name);
        if (!entry.isDirectory()) {
          if (isFlowName(file)) this.changed(file);
        } else if (folders.length < maxFolders && !SKIPPED_FOLDER.test(entry.name)) {
          folders.push(file);
        }
      }
    }
  }

  changed(file: string): void {
    this.includes.set(file, undefined);
  }

  /** Takes a file or a folder. */
  removed(gone: string): void {
    for (const file of this.includes.keys()) {
      if (file === gone || file.startsWith(gone + path.sep)) this.changed(file);
    }
  }

  /**
   * The flows that a file is checked as a part of: those that lead to it and that nothing includes, or that
   * are launched by themselves. A file that no flow includes is its own.
   */
  rootsOf(file: string, isLaunched: (file: string) => boolean): string[] {
    const reached = new Map([[this.documents.identityOf(file), file]]);
    const roots: string[] = [];
    for (const [identity, one] of reached) {
      const includers = this.includersOf(identity);
      if (includers.length === 0 || isLaunched(one)) roots.push(one);
      for (const includer of includers) reached.set(this.documents.identityOf(includer), includer);
    }
    return roots.length > 0 ? roots : [file];
  }

  private includersOf(identity: string): string[] {
    const isIt = (included: string) => this.documents.identityOf(included) === identity;
    return [...this.includes.keys()].filter((file) => this.includedBy(file).some(isIt)).sort();
  }

  private includedBy(file: string): string[] {
    const included = this.includes.get(file) ?? this.readIncludes(file);
    this.includes.set(file, included);
    return included;
  }

  private readIncludes(file: string): string[] {
    const included: string[] = [];
    const include: ParseContext['include'] = ({ source }) => {
      included.push(source.path);
      return { path: source.path, statements: [] };
    };
    try {
      const text = this.documents.read(file);
      if (!text.includes('include')) return [];
      parseFlow(text, file, { problems: new Problems(), variables: new Set(), depth: 0, include });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    return included;
  }
}
