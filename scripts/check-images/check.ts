import type { Folder } from './folder';

export interface Result {
  file: string;
  /** `explained`: the file cannot match, and `detail` says why, from the files themselves. */
  outcome: 'passed' | 'explained' | 'failed';
  detail: string;
}

/** Each file in checks/ exports one of these as `check`. It runs once for each folder, and may find nothing to do. */
export type Check = (folder: Folder) => AsyncIterable<Result> | Iterable<Result>;

export function verdict(file: string, faults: string[], whenNone: string): Result {
  if (faults.length === 0) return { file, outcome: 'passed', detail: whenNone };
  const more = faults.length > 5 ? `; and ${faults.length - 5} more` : '';
  return { file, outcome: 'failed', detail: faults.slice(0, 5).join('; ') + more };
}
