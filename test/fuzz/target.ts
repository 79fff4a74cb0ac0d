import fs from 'node:fs';
import path from 'node:path';
import { UserError } from '../../src/hpi/errors';
import { mutate, MUTATIONS, pick, type Random } from './mutate';

/** A parser under test. */
export interface Target {
  /** Makes one input. */
  generate(random: Random): Buffer;
  /** Uses the input as the product would. It may throw a UserError; anything else is a fault. */
  run(input: Buffer): unknown;
  close?(): void;
}

export function mutantsOf(samples: (Buffer | string)[], kind: keyof typeof MUTATIONS): Target['generate'] {
  const buffers = samples.map((sample) => Buffer.from(sample));
  return (random) => mutate(pick(random, buffers), pick(random, buffers), random, MUTATIONS[kind]);
}

/** The project's files under a folder that match. It is an error to find none. */
export function samplesUnder(folder: string, pattern: RegExp): Buffer[] {
  const root = path.join(__dirname, '../..', folder);
  const names = fs
    .readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((name) => pattern.test(name));
  if (names.length === 0) throw new Error(`No file under ${folder} matches ${pattern}.`);
  return names.sort().map((name) => fs.readFileSync(path.join(root, name)));
}

/** For one step of many: a refusal must not keep the later steps from being tried. */
export async function mayRefuse<T>(step: () => T): Promise<Awaited<T> | undefined> {
  try {
    return await step();
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
