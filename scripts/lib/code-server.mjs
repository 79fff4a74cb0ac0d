// Installs and runs code-server: the real VS Code workbench, for machines with no desktop.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { root, run } from './project.mjs';

const START_TIMEOUT_MS = 120_000;

/** Outside the checkout, so that every clone shares it. */
export const cacheFolder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'hpi-debug');

/** `oldest` or `newest` of the VS Code versions that the extension is tried on. */
export const chosenVersion = process.env.HPI_VSCODE ?? 'oldest';

/** Returns its folder, at once if it is installed already. */
export function installCodeServer(version) {
  const folder = join(cacheFolder, `code-server-${version}`);
  run('bash', [join(root, 'scripts/install-code-server.sh'), version, folder]);
  return folder;
}

export class CodeServer {
  /** @param state A short path for settings, extensions, logs and sockets. */
  constructor(state, version = chosenVersion) {
    this.state = state;
    this.version = version;
    // Many users' home folders have a space or a non-ASCII letter, so the extension always runs from such a path.
    this.extensions = join(state, 'extensions ü');
    this.settingsFile = join(state, 'user/User/settings.json');
    this.folder = installCodeServer(version);
    mkdirSync(join(state, 'home'), { recursive: true });
    mkdirSync(this.extensions, { recursive: true });
  }

  /** Loads an extension from its folder. */
  linkExtension(name, folder) {
    const link = join(this.extensions, name);
    rmSync(link, { force: true });
    symlinkSync(folder, link);
    // Without its index, the editor looks through the folder again.
    rmSync(join(this.extensions, 'extensions.json'), { force: true });
  }

  installExtension(vsix) {
    run(...this.#command(['--install-extension', vsix]));
  }

  writeSettings(settings) {
    mkdirSync(dirname(this.settingsFile), { recursive: true });
    writeFileSync(this.settingsFile, JSON.stringify(settings, undefined, 2));
  }

  /** Listens on loopback, and resolves to the URL. Port 0 picks a free one. */
  async start({ port = 0, password, args = [], env } = {}) {
    const [node, allArgs, options] = this.#command(
      ['--bind-addr', `127.0.0.1:${port}`, '--auth', password ? 'password' : 'none', ...args],
      { ...env, PASSWORD: password },
    );
    this.process = spawn(node, allArgs, { ...options, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
    process.once('exit', () => this.#signal('SIGKILL'));
    // The server is in a process group of its own, so a signal reaches it only through the exit above.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit(130));

    let log = '';
    return new Promise((resolve, reject) => {
      const fail = () => reject(new Error(`code-server did not start.\n${log}`));
      setTimeout(fail, START_TIMEOUT_MS).unref();
      this.process.once('exit', fail);
      for (const stream of [this.process.stdout, this.process.stderr]) {
        stream.on('data', (text) => {
          log = (log + text).slice(-4000);
          const url = /server listening on (http:\S+)/.exec(log)?.[1];
          if (url) resolve(url);
        });
      }
    });
  }

  async stop() {
    if (this.#signal('SIGKILL')) await once(this.process, 'exit');
  }

  #signal(name) {
    if (this.process?.exitCode !== null || this.process.signalCode !== null) return false;
    return process.kill(-this.process.pid, name);
  }

  #command(args, moreEnv) {
    const env = {
      ...process.env,
      // A home of its own keeps the editor's login shells from leaving locks in the user's.
      HOME: join(this.state, 'home'),
      TMPDIR: this.state,
      XDG_CONFIG_HOME: join(this.state, 'config'),
      XDG_DATA_HOME: join(this.state, 'data'),
      XDG_CACHE_HOME: join(this.state, 'cache'),
      EXTENSIONS_GALLERY: '{}',
      PORT: undefined,
      CODE_SERVER_HOST: undefined,
      HASHED_PASSWORD: undefined,
      VSCODE_IPC_HOOK_CLI: undefined,
      ...moreEnv,
    };
    const fixed = [
      join(this.folder, 'code-server/out/node/entry.js'),
      ...['--user-data-dir', join(this.state, 'user'), '--extensions-dir', this.extensions],
      ...['--disable-proxy', '--disable-telemetry', '--disable-update-check'],
      ...['--disable-getting-started-override', '--ignore-last-opened'],
    ];
    return [join(this.folder, 'node/bin/node'), [...fixed, ...args], { env }];
  }
}
