import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fixture } from '../support/dap';
import { HOST, useHost } from './host';

const LOOP = ['write hpia 0x009FFFF8 >> 2', 'repeat 50 {', '  write hpid++ 1, 2, 3, 4', '}'];

describe('findings in a debug session', () => {
  const { debug, newDap } = useHost();
  const sent = (dap) => dap.events.filter(({ event }) => event === 'hpi/finding').map(({ body }) => body);

  it('go to the Debug Console with their place, and to the editor, once with a count', async () => {
    const { dap, flow, stop } = await debug(LOOP);
    assert.equal(await stop(), undefined);
    const line = await dap.next('output', ({ category }) => category === 'stderr');
    assert.deepEqual([line.source.path, line.line], [flow, 3]);
    assert.match(line.output, /main\.hpi:3: warning unmapped: .*0x00A00000.*findings\.md#unmapped\n$/);
    assert.equal(dap.output.split('warning unmapped').length, 2);
    const { message, ...place } = sent(dap).at(-1);
    assert.deepEqual(place, { code: 'unmapped', severity: 'warning', file: flow, line: 3 });
    assert.match(message, /198 times/);
  });

  it('stop the flow after the cycle at fault, the first time, if the filter is on', async () => {
    const host = await debug(LOOP, { filters: ['findings'] });
    const { reason, line } = await host.stop();
    assert.deepEqual([reason, line, (await host.dap.state()).cycles], ['exception', 3, 4]);
    const info = await host.dap.request('exceptionInfo', { threadId: HOST });
    assert.equal(info.exceptionId, 'unmapped');
    assert.equal(await host.go(), undefined);
  });

  it('stand on no line of the flow for a cycle that the user has typed', async () => {
    const host = await debug(LOOP, { stopOnEntry: true, filters: ['findings'] });
    await host.stop();
    await host.evaluate('read hpid');
    assert.match(host.dap.output, /^warning data-before-address/);
    assert.deepEqual(sent(host.dap), []);
  });

  it('put a fault on its line of C', async () => {
    const source = fixture('debugging/program.c');
    const line =
      readFileSync(source, 'utf8')
        .split('\n')
        .findIndex((text) => text.includes('main-crash')) + 1;
    const dap = newDap();
    const configure = () => dap.request('setFunctionBreakpoints', { breakpoints: [{ name: 'main' }] });
    await dap.open({ program: fixture('debugging/program-O0-le.out') }, { configure });
    await dap.next('stopped');
    await dap.request('setExpression', { expression: 'crash', value: '1' });
    await dap.request('continue', { threadId: 1 });
    const finding = await dap.next('hpi/finding');
    assert.deepEqual([finding.code, finding.file, finding.line], ['dsp-fault', source, line]);
  });
});
