// Programs of any size, with debug information from a real compiler.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './usage';

const GLOBALS_IN_A_FILE = 200;
const ELF_MACHINE_OFFSET = 18;
const C6000 = 140;

export interface GeneratedProgram {
  program: string;
  memory: { start: number; size: number }[];
  /** Each is a struct, whose member `id` holds its index here. */
  globals: string[];
}

function sourceOf(name: string, id: number): string {
  return `
    struct ${name}_type { int id; short taps[24]; unsigned mode : 3; struct ${name}_type *next; };
    struct ${name}_type ${name} = { ${id}, { 1, 2, 3 }, 1, &${name} };
    int use_${name}(int index) { int tap = ${name}.taps[index]; return tap * ${name}.id; }`;
}

/**
 * The host's gcc lays data out as the C6000's does, in 32-bit mode, so its output is relabelled. Nothing runs it.
 * Five files make a program of the usual size, about 400 KB.
 */
export function generateProgram(files: number): GeneratedProgram {
  const cwd = mkdtempSync(join(scratch, 'program-'));
  const globals = Array.from({ length: files * GLOBALS_IN_A_FILE }, (_, id) => `channel_${id}`);
  const units = Array.from({ length: files }, (_, file) => `unit${file}`);
  const sources = globals.map(sourceOf);
  for (const unit of units)
    writeFileSync(join(cwd, `${unit}.c`), sources.splice(0, GLOBALS_IN_A_FILE).join('\n'));
  execFileSync('gcc', ['-m32', '-fno-pic', '-gdwarf-3', '-c', ...units.map((unit) => `${unit}.c`)], { cwd });
  const link = ['-m', 'elf_i386', '-N', '--no-warn-rwx-segments', '-e', '0x800000', '-Ttext=0x800000'];
  execFileSync('ld', [...link, '-o', 'program.out', ...units.map((unit) => `${unit}.o`)], { cwd });

  const program = join(cwd, 'program.out');
  const bytes = readFileSync(program);
  bytes.writeUInt16LE(C6000, ELF_MACHINE_OFFSET);
  writeFileSync(program, bytes);
  return { program, memory: [{ start: 0x800000, size: 0x800000 }], globals };
}
