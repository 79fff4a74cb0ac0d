import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import manifest from '../package.json';
import { scratchFolder } from './image/helpers';
import { CLI, useDap } from './support/dap';

const ROOT = join(__dirname, '..');
const MANUAL = readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`);

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const withoutCode = (text) => text.replace(/^```[^]*?^```/gm, '');
const all = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const blocks = (page, language) => all(read(page), new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'));
const missingFrom = (text, names) => names.filter((name) => !new RegExp(`\`${name}[\` ]`).test(text));
const help = (...command) =>
  execFileSync(process.execPath, [CLI, ...command, '--help'], { encoding: 'utf8' });

function anchorsOf(page) {
  return all(withoutCode(read(page)), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

describe('the manual', () => {
  const scratch = scratchFolder();
  const start = useDap();

  it('has no broken link', () => {
    const broken = ['README.md', ...MANUAL].flatMap((page) =>
      all(withoutCode(read(page)), /\]\((?!https?:)([^)]+)\)/g)
        .filter((link) => {
          const [file, anchor] = link.split('#');
          const target = file ? join(dirname(page), file) : page;
          return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
        })
        .map((link) => `${page}: ${link}`),
    );
    assert.deepEqual(broken, []);
  });

  it('is listed in the README, page by page', () => {
    assert.deepEqual(
      MANUAL.filter((page) => !read('README.md').includes(`](${page})`)),
      [],
    );
  });

  it('names each launch attribute', () => {
    const { properties } = manifest.contributes.debuggers[0].configurationAttributes.launch;
    const names = [properties, properties.model.properties].flatMap(Object.keys);
    assert.deepEqual(missingFrom(read('docs/launch.md'), names), []);
  });

  it('names each command and flag', () => {
    const commands = all(help().split('Commands:')[1], /^ {2}(?!help)(\w+)/gm);
    assert.ok(commands.includes('run'));
    assert.deepEqual(missingFrom(read('docs/command-line.md'), commands), []);
    const flags = commands.flatMap((command) => all(help(command), /^ {2}(--[\w-]+)/gm));
    const pages = ['command-line', 'launch', 'program-files'].map((name) => read(`docs/${name}.md`));
    assert.deepEqual(missingFrom(pages.join(), flags), []);
  });

  it('has command lines that work', () => {
    const lines = all(read('docs/command-line.md'), /^\$ hpi-debug (.*)/gm);
    assert.ok(lines.length > 0);
    for (const line of lines) {
      const { status, stderr } = spawnSync(process.execPath, [CLI, ...line.split(' ')], { cwd: ROOT });
      assert.deepEqual([line, status, String(stderr)], [line, 0, '']);
    }
  });

  it('has launch configurations that boot the example', async () => {
    const cwd = scratch();
    cpSync(join(ROOT, 'examples/filter/filter.out'), scratch('filter.out'));
    const configurations = blocks('docs/launch.md', 'json');
    assert.ok(configurations.length > 0);
    for (const text of configurations) {
      const dap = await start({ cwd }).open(JSON.parse(text.replace('${workspaceFolder}', '.')));
      await dap.next('output', ({ category }) => category === 'stdout');
    }
  });

  it("shows what the README's flow prints", () => {
    cpSync(join(ROOT, 'examples/filter/filter.out'), scratch('filter.out'));
    writeFileSync(scratch('boot.hpi'), blocks('README.md', 'hpi')[0]);
    const options = { cwd: scratch(), encoding: 'utf8' };
    const { stdout, stderr } = spawnSync(process.execPath, [CLI, 'run', 'boot.hpi'], options);
    const words = (text) => text.replace(ROOT, '...').replaceAll('\\', '/').trim().split(/\s+/).join(' ');
    assert.equal(
      words(blocks('README.md', 'console')[0]),
      words(`$ hpi-debug run boot.hpi ${stdout} ${stderr}`),
    );
  });
});
