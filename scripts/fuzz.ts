// npm run fuzz: the long run of the fuzzer. It saves an input for each kind of fault, and can replay one.
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { Fuzzer } from '../test/fuzz/fuzzer';
import { randomFor } from '../test/fuzz/mutate';
import { loadTarget, TARGET_NAMES } from '../test/fuzz/targets';

const SAVED = path.join(__dirname, '../.cache/fuzz');

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    inputs: { type: 'string', default: '1000000' },
    seed: { type: 'string', default: '1' },
    replay: { type: 'string' },
  },
});

async function fuzz(names: string[], inputs: number, seed: number): Promise<void> {
  const each = Math.ceil(inputs / names.length);
  if (!(each > 0) || !Number.isInteger(seed)) throw new Error('--inputs and --seed take whole numbers.');
  const fuzzer = new Fuzzer();
  let faultCount = 0;
  for (const name of names) {
    const target = await loadTarget(name);
    const { accepted, faults } = await fuzzer.run(name, seed, each);
    console.log(`${name}: ${each} inputs, ${accepted} accepted, ${faults.length} faults`);
    faultCount += faults.length;
    // Faults that were thrown from one place are of one kind.
    const kinds = new Map(
      faults.map((fault) => [/\bat .*[/\\]src[/\\].*/.exec(fault.cause)?.[0] ?? fault.cause, fault]),
    );
    for (const { index, cause } of kinds.values()) {
      const file = path.join(SAVED, `${name}-${seed}-${index}`);
      fs.mkdirSync(SAVED, { recursive: true });
      fs.writeFileSync(file, target.generate(randomFor(seed, index)));
      console.log(
        `  ${cause.split('\n').slice(0, 6).join('\n')}\n  npm run fuzz -- ${name} --replay ${file}`,
      );
    }
    target.close?.();
  }
  await fuzzer.close();
  console.log(`${each * names.length} inputs, ${faultCount} faults`);
  process.exitCode = faultCount > 0 ? 1 : 0;
}

async function replay(name: string, file: string): Promise<void> {
  const target = await loadTarget(name);
  try {
    await target.run(fs.readFileSync(file));
    console.log('The input is accepted.');
  } finally {
    target.close?.();
  }
}

// A target may wait on a child that it has unreferenced, and Node would then end the run as a success.
const keepAlive = setInterval(() => {}, 60_000);
const run = values.replay
  ? replay(positionals[0], values.replay)
  : fuzz(positionals.length > 0 ? positionals : TARGET_NAMES, Number(values.inputs), Number(values.seed));
void run.finally(() => clearInterval(keepAlive));
