import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';

export const LIBC = path.join(__dirname, 'libc');

export interface Variant {
  level: string;
  endian: 'little' | 'big';
}

export function variantName({ level, endian }: Variant): string {
  return endian === 'big' ? `${level}-big` : level;
}

export function targetFlags({ endian }: Variant): string[] {
  return ['-march=c64x+', `-m${endian}-endian`, '-isystem', path.join(LIBC, 'include')];
}

/** Runs the cross compiler. Returns its first complaint if it fails. */
export function crossCompile(args: string[]): string | undefined {
  const { status, stderr, error } = spawnSync('tic6x-elf-gcc', args, { encoding: 'utf8' });
  if (error) throw new Error(`Cannot run tic6x-elf-gcc (${error.message}). Put the cross toolchain on PATH.`);
  if (status === 0) return undefined;
  const complaint = /(?:error|Error|undefined reference|relocation truncated).*/.exec(stderr);
  return complaint?.[0] ?? stderr.trim();
}

/** The flags that a program asks for in its comments, but for those meant for one target. */
function requestedFlags(source: string): string[] {
  const requests = source.matchAll(/dg-(?:additional-)?options\s+(?:\{\s*)?"([^"]*)"\s*\}/g);
  return [...requests].flatMap(([, flags]) => flags.split(/\s+/)).filter(Boolean);
}

/** Compiles a program once: later runs find the object file, or the complaint, in the cache. */
export function compile(
  source: string,
  variant: Variant,
  cache: string,
): { object: string } | { complaint: string } {
  const folder = path.join(cache, variantName(variant));
  const object = path.join(folder, `${path.basename(source, '.c')}.o`);
  const log = `${object}.txt`;
  if (existsSync(log)) return { complaint: readFileSync(log, 'utf8') };
  if (existsSync(object)) return { object };

  mkdirSync(folder, { recursive: true });
  const flags = [
    ...targetFlags(variant),
    `-${variant.level}`,
    ...requestedFlags(readFileSync(source, 'latin1')),
  ];
  const complaint = crossCompile([...flags, '-w', '-pipe', '-c', source, '-o', object]);
  if (complaint === undefined) return { object };
  writeFileSync(log, complaint);
  return { complaint };
}
