import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { CLI, useDap } from '../support/dap';
import { useBoards } from '../support/boards';

const TOKEN = 's3cret+Word';
const ALL_INTERFACES = ['--listen', 'tcp://0.0.0.0:0'];
const withToken = { env: { ...process.env, HPI_DEBUG_TOKEN: TOKEN } };

for (const [name, start] of Object.entries({ 'hpi-debug serve': 'serve', 'hpi-bridge': 'mapped' })) {
  describe(`access to ${name}`, () => {
    const boards = useBoards();
    const tokenFile = (text) => {
      const file = path.join(boards.folder(), 'token');
      fs.writeFileSync(file, text);
      return ['--token-file', file];
    };

    it('is by loopback unless it is told otherwise', async () => {
      const help = await boards[start](['--help'], { ready: /tcp:\/\/([\d.]+):6457/ });
      assert.equal(help.url, '127.0.0.1');
    });

    it('is refused on any other address without a token', async () => {
      await assert.rejects(boards[start](ALL_INTERFACES), { status: 2, message: /needs a token/ });
      await assert.rejects(boards[start]([...ALL_INTERFACES, ...tokenFile(' \n')]), {
        status: 2,
        message: /is empty/,
      });
    });

    it('takes the token from a file or from the environment, and never prints it', async () => {
      for (const server of [
        await boards[start](tokenFile(`\uFEFF${TOKEN}\r\n`)),
        await boards[start]([], withToken),
      ]) {
        await assert.rejects(boards.connect(server.url), /needs a token. Put it in .*HPI_DEBUG_TOKEN/);
        await assert.rejects(boards.connect(`${server.url}?token=wrong`), {
          message: `${server.url} refused the token.`,
        });
        await boards.connect(`${server.url}?token=${TOKEN}`);
        assert.equal(server.log(), `listening on ${server.url}\n`);
      }
    });
  });
}

describe('a token', () => {
  const newDap = useDap();
  const boards = useBoards();

  it('is in nothing that a session sends or traces, even when the link is lost', async () => {
    const server = await boards.serve([], withToken);
    const trace = path.join(boards.folder(), 'cycles.jsonl');
    const dap = await newDap().open({ target: `${server.url}?token=${TOKEN}`, trace }, { request: 'attach' });
    await dap.write('0x800000', [1, 2, 3, 4]);
    const state = await dap.state();
    assert.equal(state.target, server.url);
    await server.stop();
    await dap.next('output', ({ output }) => output.includes('is lost'));
    const refusal = await dap.read('0x800000', 4).catch((error) => error.message);
    assert.match(refusal, /could not be opened again/);
    await dap.request('disconnect');

    const cycles = fs.readFileSync(trace, 'utf8');
    assert.match(cycles, /"data": ?67305985/);
    assert.doesNotMatch(JSON.stringify([dap.events, state, refusal, cycles]), /s3cret/);
  });

  it('reaches a flow on the command line through the environment', async () => {
    const { url } = await boards.serve([], withToken);
    const flow = path.join(boards.folder(), 'flow.hpi');
    fs.writeFileSync(flow, 'mem32[0x800000] = 6457\nprint "read", mem32[0x800000]\n');
    const run = await boards.start(process.execPath, [CLI, 'run', flow, '--target', url], {
      ...withToken,
      ready: /read (.*)\n/,
    });
    assert.deepEqual([run.url, (await run.closed)[0]], ['6457', 0]);
  });
});
