import * as vscode from 'vscode';
import { describeError } from '../../hpi/errors';
import type { CommonCalls, FromPage, Signatures, ToPage } from '../../webview/base/messages';
import type { Sessions } from '../sessions';
import { pageHtml } from './html';
import { inTurn, Load } from './loading';

/** The extension's side of what a page asks with `caller<Calls>('extension')`. */
export type Handlers<Calls extends Signatures<Calls>> = {
  [Name in keyof Calls]: (
    args: Calls[Name]['args'],
  ) => Calls[Name]['result'] | PromiseLike<Calls[Name]['result']>;
};

type Holder = vscode.WebviewView | vscode.WebviewPanel;

/** Of what a view keeps with the workspace: see docs/views.md. */
const STORED_VERSION = 1;

const COMMON_HANDLERS: Handlers<CommonCalls> = {
  startDebugging: () => vscode.commands.executeCommand('workbench.action.debug.start'),
};

/** The views stay out of a window until it has a use for them. */
export async function offerViews(): Promise<void> {
  await vscode.commands.executeCommand('setContext', 'hpi.active', true);
}

/** Hosts the page of src/webview/NAME in the manifest's view `hpi.NAME`, or in an editor tab. */
export class View<Calls extends Signatures<Calls> = object> {
  readonly id: string;
  /** Those whose page is listening. */
  private readonly ready = new Set<Holder>();
  private unsent: ToPage[] = [];
  private load?: Load;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly sessions: Sessions,
    private readonly name: string,
    private readonly handlers?: Handlers<Calls>,
  ) {
    this.id = `hpi.${name}`;
    context.subscriptions.push(
      vscode.window.registerWebviewViewProvider(
        this.id,
        { resolveWebviewView: (view) => this.fill(view) },
        { webviewOptions: { retainContextWhenHidden: true } },
      ),
      sessions.onDidChange(() => this.ready.forEach((holder) => this.postSurroundings(holder))),
      sessions.onEvent((event) => {
        for (const holder of this.ready) if (holder.visible) post(holder, { kind: 'event', ...event });
      }),
    );
  }

  async show({ preserveFocus = false } = {}): Promise<void> {
    await offerViews();
    await this.open(() => vscode.commands.executeCommand(`${this.id}.focus`, { preserveFocus }));
  }

  /** Brings the page into sight with `reveal`, which waits its turn if it has to load the page. */
  async open(reveal: () => unknown): Promise<void> {
    if (this.ready.size > 0) return void (await reveal());
    await inTurn(async () => {
      // The editor asks for the page only some time after it has begun to load it.
      if (this.ready.size === 0) this.load = new Load();
      await reveal();
    });
  }

  /** Sends an event to the page's `useEvent`. It waits for a page that has not loaded yet. */
  send(name: string, body?: unknown): void {
    const message: ToPage = { kind: 'event', name, body };
    if (this.ready.size === 0) this.unsent.push(message);
    for (const holder of this.ready) post(holder, message);
  }

  fill(holder: Holder): void {
    const { webview } = holder;
    if (!this.load?.isUnderWay) this.load = new Load();
    webview.options = { enableScripts: true, enableForms: true, localResourceRoots: [] };
    webview.html = pageHtml(this.context.asAbsolutePath('dist/webview'), this.name);

    const onVisibility: vscode.Event<unknown> =
      'onDidChangeVisibility' in holder ? holder.onDidChangeVisibility : holder.onDidChangeViewState;
    onVisibility(() => this.postSurroundings(holder));
    webview.onDidReceiveMessage((message: FromPage) => this.receive(holder, message));
    holder.onDidDispose(() => this.ready.delete(holder));
  }

  private get saved(): Record<string, unknown> {
    return this.context.workspaceState.get(this.id, {});
  }

  private surroundingsOf({ visible }: Holder) {
    return { session: this.sessions.info, visible };
  }

  private postSurroundings(holder: Holder): void {
    post(holder, { kind: 'surroundings', surroundings: this.surroundingsOf(holder) });
  }

  private async receive(holder: Holder, message: FromPage): Promise<void> {
    if (message.kind === 'ready') {
      this.ready.add(holder);
      this.load?.end();
      post(holder, { kind: 'start', saved: this.saved, surroundings: this.surroundingsOf(holder) });
      for (const event of this.unsent.splice(0)) post(holder, event);
    } else if (message.kind === 'save') {
      await this.context.workspaceState.update(this.id, {
        version: STORED_VERSION,
        ...this.saved,
        [message.key]: message.value,
      });
    } else {
      const answer = await this.answer(message).then(
        (result) => ({ result }),
        (error) => ({ error: describeError(error) }),
      );
      if (this.ready.has(holder)) post(holder, { kind: 'answer', id: message.id, ...answer });
    }
  }

  private async answer({ to, name, args }: Extract<FromPage, { kind: 'ask' }>): Promise<unknown> {
    if (to === 'adapter') return this.sessions.request(name, args);
    const handlers = { ...COMMON_HANDLERS, ...this.handlers } as Record<string, (args: unknown) => unknown>;
    return handlers[name](args);
  }
}

function post({ webview }: Holder, message: ToPage): void {
  void webview.postMessage(message);
}
