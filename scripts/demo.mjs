// npm run demo: the example's job in a terminal.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { build, installPackages, main, root } from './lib/project.mjs';

const STEPS = [
  { about: 'The program for the DSP.', args: ['info', 'filter.out'] },
  { about: 'A host boots it and has it filter a block, all by HPI cycles.', args: ['run', 'filter.hpi'] },
  {
    about: 'The same host with a common mistake, which a board would pass over in silence.',
    args: ['run', 'mistake.hpi'],
    status: 1,
  },
];

await main(() => {
  installPackages();
  build();
  const options = { cwd: join(root, 'examples', 'filter'), stdio: 'inherit' };
  for (const { about, args, status = 0 } of STEPS) {
    console.log(`\n# ${about}\n$ hpi-debug ${args.join(' ')}`);
    const result = spawnSync(process.execPath, [join(root, 'dist', 'cli.js'), ...args], options);
    if (result.status !== status)
      throw new Error(`It should have ended with status ${status}, not ${result.status}.`);
  }
  console.log(
    '\n# That failure was meant: the warning gives its cause. `npm start` opens all this in the editor.',
  );
});
