// An editor's side of the language server protocol, on a real server process and a workspace of its own.
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { createMessageConnection } from 'vscode-jsonrpc/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';

const SERVER = path.join(__dirname, '../../dist/language-server.js');
const CURSOR = '‸';

export class Client {
  folder;
  private process;
  private connection;
  private version = 0;
  private readonly open = new Map();
  private readonly published = new Map();
  private readonly events = new EventEmitter();

  async start(files) {
    this.folder = fs.mkdtempSync(path.join(tmpdir(), 'Prüfstand 固件 '));
    for (const [name, content] of Object.entries(files)) this.write(name, content);
    this.process = spawn(process.execPath, [SERVER, '--stdio'], { stdio: ['pipe', 'pipe', 'inherit'] });
    this.connection = createMessageConnection(this.process.stdout, this.process.stdin);
    this.connection.onNotification('textDocument/publishDiagnostics', (published) => {
      this.published.set(published.uri, published);
      this.events.emit('published');
    });
    this.connection.listen();
    const workspaceFolders = [{ name: 'test', uri: this.uri('.') }];
    await this.request('initialize', { processId: process.pid, capabilities: {}, workspaceFolders });
    await this.connection.sendNotification('initialized', {});
  }

  async stop() {
    const exited = once(this.process, 'exit');
    await this.connection.sendRequest('shutdown');
    await this.connection.sendNotification('exit');
    await exited;
    fs.rmSync(this.folder, { recursive: true });
  }

  path(name) {
    return path.join(this.folder, name);
  }

  uri(name) {
    return name.startsWith('untitled:') ? name : URI.file(this.path(name)).toString();
  }

  nameOf(uri) {
    return path.relative(this.folder, fileURLToPath(uri)).replaceAll(path.sep, '/');
  }

  request(method, parameters) {
    return this.connection.sendRequest(method, parameters);
  }

  private write(name, content) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), content);
  }

  /** Writes a file, or deletes it, as another program would. */
  save(name, content?) {
    const type = content === undefined ? 3 : fs.existsSync(this.path(name)) ? 2 : 1;
    if (content === undefined) fs.rmSync(this.path(name), { recursive: true });
    else this.write(name, content);
    this.notify('workspace/didChangeWatchedFiles', { changes: [{ uri: this.uri(name), type }] });
  }

  setLaunches(...configurations) {
    const launches = configurations.map((configuration) => ({ folder: this.folder, configuration }));
    this.notify('hpi/launchesChanged', { launches });
  }

  /** Opens a document or replaces its text, without saving. Gives a request's parameters for the cursor in it. */
  type(marked, name = 'flow.hpi') {
    const [uri, text, version] = [this.uri(name), marked.replace(CURSOR, ''), ++this.version];
    if (this.open.has(uri)) {
      this.notify('textDocument/didChange', { textDocument: { uri, version }, contentChanges: [{ text }] });
    } else {
      this.notify('textDocument/didOpen', { textDocument: { uri, version, text, languageId: 'hpi' } });
    }
    this.open.set(uri, TextDocument.create(uri, 'hpi', version, text));
    return { textDocument: { uri }, position: this.open.get(uri).positionAt(marked.indexOf(CURSOR)) };
  }

  /** Types the text, and makes a textDocument request at its cursor. */
  ask(method, marked, more = {}, name?) {
    return this.request(`textDocument/${method}`, { ...this.type(marked, name), ...more });
  }

  close(name) {
    this.open.delete(this.uri(name));
    this.notify('textDocument/didClose', { textDocument: { uri: this.uri(name) } });
  }

  closeAll() {
    for (const uri of this.open.keys()) this.notify('textDocument/didClose', { textDocument: { uri } });
    this.open.clear();
  }

  /** The diagnostics of the document's present version, once they have come. */
  async diagnostics(name = 'flow.hpi') {
    const uri = this.uri(name);
    const isCurrent = (published) => published && published.version === this.open.get(uri)?.version;
    while (!isCurrent(this.published.get(uri))) await once(this.events, 'published');
    return this.published.get(uri).diagnostics;
  }

  document(name) {
    const uri = this.uri(name);
    return this.open.get(uri) ?? TextDocument.create(uri, 'hpi', 0, fs.readFileSync(this.path(name), 'utf8'));
  }

  edited(edits, name = 'flow.hpi') {
    return TextDocument.applyEdits(this.document(name), edits);
  }

  /** `file:line text`, with the text that the location covers. */
  describe({ uri, range }) {
    const name = this.nameOf(uri);
    return `${name}:${range.start.line + 1} ${this.document(name).getText(range)}`.trim();
  }

  private notify(method, parameters) {
    void this.connection.sendNotification(method, parameters);
  }
}

/** Call in a `describe`. Its tests share one server, and each starts with no document open and no launch.json. */
export function useClient(files = {}) {
  const client = new Client();
  before(() => client.start(files));
  afterEach(() => {
    client.closeAll();
    client.setLaunches();
  });
  after(() => client.stop());
  return client;
}
