// One code-server and one browser, which any number of windows share.
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';
import { CodeServer } from '../../scripts/lib/code-server.mjs';
import { root } from '../../scripts/lib/project.mjs';
import { findChromium } from '../../scripts/lib/system-tools.mjs';

/** The browser can reach the editor's own server and nothing else. */
const BROWSER_ARGS = [
  '--disable-gpu',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': 'Default Dark Modern',
  'workbench.tips.enabled': false,
  // A stop, or a view that is still opening, may take the focus from the palette.
  'workbench.quickOpen.closeOnFocusLost': false,
  'workbench.reduceMotion': 'on',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'chat.disableAIFeatures': true,
  'chat.commandCenter.enabled': false,
  'editor.minimap.enabled': false,
  'editor.cursorBlinking': 'solid',
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'git.enabled': false,
  'remote.autoForwardPorts': false,
  'security.workspace.trust.startupPrompt': 'never',
};

export interface WorkbenchOptions {
  /** Installs this package, instead of loading the extension from the checkout. */
  vsix?: string;
  version?: 'oldest' | 'newest';
  env?: Record<string, string>;
}

/** A copy of examples/ with more files, by relative path. Its name has a space and a non-ASCII letter. */
export function createWorkspace(parent: string, { files = {}, name = 'Prüfstand 1', example = '' } = {}) {
  const workspace = join(mkdtempSync(join(parent, 'w')), name);
  cpSync(join(root, 'examples', example), workspace, { recursive: true });
  for (const [path, content] of Object.entries<string | Uint8Array>(files)) {
    mkdirSync(dirname(join(workspace, path)), { recursive: true });
    writeFileSync(join(workspace, path), content);
  }
  return workspace;
}

export class Workbench {
  private constructor(
    readonly server: CodeServer,
    private readonly url: string,
    private readonly browser: Browser,
  ) {}

  static async start({ vsix, version, env }: WorkbenchOptions = {}) {
    const executablePath = findChromium();
    if (!executablePath) throw new Error('Install chromium, or name a browser in the CHROMIUM variable.');
    const server = new CodeServer(mkdtempSync(join(tmpdir(), 'hpi-')), version);
    server.linkExtension('test-driver', join(root, 'test/support/driver'));
    if (vsix) server.installExtension(vsix);
    else server.linkExtension('hpi-debug', root);
    // Without this option, newer editors ignore a request to run tests.
    const args = server.version === 'newest' ? ['--vscode-option', 'enable-smoke-test-driver'] : [];
    const url = await server.start({ args, env });
    const browser = await chromium.launch({ executablePath, args: BROWSER_ARGS });
    return new Workbench(server, url, browser);
  }

  /** A page that shares no storage with any other. */
  async newPage({ width = 1366, height = 768, scale = 1, settings = {}, untrusted = false } = {}) {
    this.server.writeSettings({ ...SETTINGS, 'security.workspace.trust.enabled': untrusted, ...settings });
    const context = await this.browser.newContext({
      viewport: { width, height },
      deviceScaleFactor: scale,
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    // tsx wraps named functions in calls to __name, those sent to the page too.
    await context.addInitScript('globalThis.__name = (value) => value');
    return context.newPage();
  }

  /** With `tests`, the editor runs that module in its extension host. */
  urlOf(workspace: string, tests?: string) {
    const url = new URL(this.url);
    url.searchParams.set('folder', workspace);
    if (tests) {
      const remote = (path: string) => `vscode-remote://${url.host}${encodeURI(path)}`;
      const payload = [
        ['extensionDevelopmentPath', remote(root)],
        ['extensionTestsPath', remote(tests)],
      ];
      url.searchParams.set('payload', JSON.stringify(payload));
    }
    return url.href;
  }

  async stop() {
    await this.browser.close();
    await this.server.stop();
    rmSync(this.server.state, { recursive: true, force: true, maxRetries: 5 });
  }
}
