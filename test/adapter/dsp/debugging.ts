// What the tests of the DSP thread share.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fixture, type Dap } from '../../support/dap';

export const SOURCE = fixture('debugging/program.c');
export const HEADER = fixture('debugging/scale.h');
export const BUILDS = ['O0-le', 'O0-be', 'O2-le', 'O2-be'];
/** Both levels of optimisation and both byte orders, in half the time. */
export const TWO_BUILDS = ['O0-be', 'O2-le'];

/** What program.c returns, worked out from its source. */
export const RESULT =
  173 + 24 + 1 + 7 + 31 + (5 + 4 + 7 + 0 + 16 + 77) + Math.trunc((173 + 24 + 1 + 7 + 31 + 16) / 3);

export function build(name: string): string {
  return fixture(`debugging/program-${name}.out`);
}

/** The line that has a name in its comment. */
export function lineOf(name: string, file = SOURCE): number {
  const line =
    readFileSync(file, 'utf8')
      .split('\n')
      .findIndex((text) => text.includes(`/* ${name} */`)) + 1;
  assert.ok(line > 0, `No line is named ${name}.`);
  return line;
}

/** `name:line`, as `stack` and `steps` give a place. */
export function at(name: string, line: string, file = SOURCE): string {
  return `${name}:${lineOf(line, file)}`;
}

/** A session, seen as a user sees its DSP thread. */
export class Debugging {
  constructor(readonly dap: Dap) {}

  /** Launches with breakpoints on named lines of program.c, or whatever `prepare` sets. */
  static async start(
    dap: Dap,
    settings: string | object,
    prepare: (string | object)[] | ((it: Debugging) => unknown) = [],
  ) {
    const it = new Debugging(dap);
    const configure = async () => void (await (Array.isArray(prepare) ? it.breakAt(prepare) : prepare(it)));
    await dap.open(typeof settings === 'string' ? { program: build(settings) } : settings, { configure });
    return it;
  }

  /** Each item is a line's name, or a breakpoint with `at` in place of `line`. */
  async breakAt(items, path = SOURCE) {
    const breakpoints = items.map((item) => {
      const { at: name, ...rest } = typeof item === 'string' ? { at: item } : item;
      return { line: name && lineOf(name, path), ...rest };
    });
    return (await this.dap.request('setBreakpoints', { source: { path }, breakpoints })).breakpoints;
  }

  async breakIn(...names: string[]) {
    const breakpoints = names.map((name) => ({ name }));
    return (await this.dap.request('setFunctionBreakpoints', { breakpoints })).breakpoints;
  }

  /** The next stop, with its top frame. */
  async stop() {
    const stop = await this.dap.next('stopped');
    const [frame] = await this.dap.frames();
    return { ...stop, ...frame, pc: Number(frame.instructionPointerReference) };
  }

  async go(command = 'continue', granularity?: string) {
    await this.dap.request(command, { threadId: 1, granularity });
    return this.stop();
  }

  /** Gives the places at which a number of steps end, as `name:line`. */
  async steps(command: string, count: number): Promise<string[]> {
    const places = [];
    while (places.length < count) {
      const { reason, name, line } = await this.go(command);
      assert.equal(reason, 'step');
      places.push(`${name}:${line}`);
    }
    return places;
  }

  /** Runs to the end with no source breakpoints, and gives the exit status. */
  async finish(): Promise<number> {
    await this.breakAt([]);
    assert.equal((await this.go()).reason, 'exit');
    return (await this.dap.next('exited')).exitCode;
  }

  /** `name:line` for each frame. */
  async stack(): Promise<string[]> {
    return (await this.dap.frames()).map(({ name, line }) => `${name}:${line}`);
  }

  async scope(name: string, depth = 0): Promise<number> {
    const { scopes } = await this.dap.request('scopes', { frameId: (await this.dap.frames())[depth].id });
    return scopes.find((scope) => scope.name === name)?.variablesReference;
  }

  /** The texts in a scope, by name. */
  async values(scope = 'Locals', depth = 0): Promise<Record<string, string>> {
    const variablesReference = await this.scope(scope, depth);
    if (!variablesReference) return {};
    const { variables } = await this.dap.request('variables', { variablesReference });
    return Object.fromEntries(variables.map(({ name, value }) => [name, value]));
  }

  async set(scope: string, name: string, value: string, depth = 0) {
    return this.dap.request('setVariable', {
      variablesReference: await this.scope(scope, depth),
      name,
      value,
    });
  }

  /** Looks at a global of the running program until it has a value. */
  async evaluateUntil(expression: string, isWanted: (value: number) => boolean): Promise<void> {
    for (;;) if (isWanted(Number((await this.dap.request('evaluate', { expression })).result))) return;
  }

  async evaluate(expression: string, depth = 0): Promise<string> {
    const frameId = (await this.dap.frames())[depth].id;
    return (await this.dap.request('evaluate', { expression, frameId, context: 'repl' })).result;
  }
}
