import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

/** Builds C with the host's `gcc -O2`, and lends a function that runs the program and returns what it prints. */
export function withHostProgram<T>(source: string, use: (run: (...args: unknown[]) => string) => T): T {
  const folder = mkdtempSync(path.join(tmpdir(), 'host-program-'));
  try {
    const program = path.join(folder, 'program');
    execFileSync('gcc', ['-O2', '-w', '-x', 'c', '-', '-o', program], { input: source });
    return use((...args) => execFileSync(program, args.map(String), { encoding: 'utf8' }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
