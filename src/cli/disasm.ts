import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { type Code, disassemble } from '../c6x/disassemble';
import { InputError } from '../hpi/errors';
import type { Image, SymbolKind } from '../image/image';
import { parseImageOptions, type RawImageOptions } from '../image/options';
import { readImage } from '../image/read';
import { addImageFlags } from './image-flags';
import { printable } from './info';

const LINES_IN_A_WRITE = 1000;

export function addDisasmCommand(program: Command): void {
  const command = program
    .command('disasm')
    .description("disassemble a program's code, in the spelling of TI's dis6x")
    .argument('<image>', 'an executable or a boot file')
    .option('--all', 'disassemble everything that is loaded, and not only the code')
    .option('--endian <little|big>', "the DSP's byte order, where the file does not say");
  addImageFlags(command).action(async (path: string, flags: RawImageOptions & { all?: boolean }) => {
    const image = readImage(path, parseImageOptions(flags));
    for (const warning of image.warnings) console.error(`warning: ${printable(warning)}`);
    const sections = codeOf(image, flags.all);
    if (sections.length === 0) {
      throw new InputError(
        `Nothing in ${path} is marked as code. Use --all to disassemble everything that it loads.`,
      );
    }
    await pipeline(Readable.from(listing(sections, labelsOf(image))), process.stdout, { end: false }).catch(
      (error: NodeJS.ErrnoException) => {
        // A reader such as `head` has had enough.
        if (error.code !== 'EPIPE') throw error;
      },
    );
  });
}

/** The program's code in address order, each part at the address where it runs. */
export function codeOf(image: Image, all = false): Code[] {
  const runAddresses = new Map(
    image.sections.filter(({ loaded }) => loaded).map(({ address, runAddress }) => [address, runAddress]),
  );
  return image.segments
    .filter(({ isCode }) => all || isCode)
    .map(({ address, data }) => ({
      address: runAddresses.get(address) ?? address,
      bytes: data,
      endian: image.endian ?? 'little',
    }))
    .sort((a, b) => a.address - b.address);
}

/** One name for each address: a function's before a label's, and a global before a local. */
function labelsOf({ symbols }: Image): Map<number, string> {
  const ranks: Record<SymbolKind, number> = { absolute: 0, label: 2, object: 4, function: 6 };
  const worstFirst = symbols
    .filter(({ kind }) => kind !== 'absolute')
    .sort((a, b) => ranks[a.kind] + Number(a.global) - ranks[b.kind] - Number(b.global));
  return new Map(worstFirst.map(({ address, name }) => [address, printable(name)]));
}

function* listing(sections: Code[], labels: Map<number, string>): Generator<string> {
  let lines: string[] = [];
  for (const code of sections) {
    for (const { address, opcode, text } of disassemble(code, (target) => labels.get(target))) {
      if (labels.has(address)) lines.push(`${labels.get(address)}:\n`);
      lines.push(`${address.toString(16).padStart(8, '0')}   ${opcode.padStart(8)} ${text}\n`);
      if (lines.length < LINES_IN_A_WRITE) continue;
      yield lines.join('');
      lines = [];
    }
  }
  yield lines.join('');
}
