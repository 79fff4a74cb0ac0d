import { EventEmitter } from 'node:events';
import path from 'node:path';
import {
  FileChangeType,
  type ClientCapabilities,
  type Connection,
  type FileEvent,
  type InitializeParams,
} from 'vscode-languageserver';
import type { FlowFile } from '../flow/syntax';
import { remember } from '../symbols/dwarf/lazy';
import { Analysis } from './analysis';
import { Documents } from './documents';
import { ImageCache } from './image-cache';
import { IncludeGraph, isFlowName } from './include-graph';
import { LAUNCHES_CHANGED, launchFor, launchNaming, type Launch } from './launches';

/** A file, as a part of one flow. */
export interface Part {
  analysis: Analysis;
  file: FlowFile;
}

/** What the server knows of the user's files. It is worked out when asked for, and kept until anything changes. */
export class Workspace {
  readonly documents = new Documents();
  readonly events = new EventEmitter<{ changed: []; launchesChanged: [] }>();
  client: ClientCapabilities = {};
  private launches: readonly Launch[] = [];
  private readonly graph = new IncludeGraph(this.documents);
  private readonly images = new ImageCache();
  private readonly analyses = new Map<string, Analysis>();
  private searching: Promise<void> = Promise.resolve();

  constructor(connection: Connection) {
    const { documents } = this;
    const edited = (uri: string) => {
      this.graph.changed(documents.pathOf(uri));
      this.changed();
    };
    // A flow outside the workspace may still be a part of one beside it.
    documents.open.onDidOpen(({ document }) => this.search(path.dirname(documents.pathOf(document.uri)), 1));
    documents.open.onDidChangeContent(({ document }) => edited(document.uri));
    documents.open.onDidClose(({ document }) => {
      if (documents.open.keys().length === 0) this.images.clear();
      edited(document.uri);
    });
    documents.open.listen(connection);
    connection.onDidChangeWatchedFiles(({ changes }) => this.changedOnDisk(changes));
    connection.onNotification(LAUNCHES_CHANGED, ({ launches }: { launches: Launch[] }) => {
      this.launches = launches;
      this.changed();
      this.events.emit('launchesChanged');
    });
  }

  initialize({ capabilities, workspaceFolders, initializationOptions }: InitializeParams): void {
    this.client = capabilities;
    this.launches = (initializationOptions as { launches?: Launch[] } | undefined)?.launches ?? [];
    const folders = (workspaceFolders ?? []).map(({ uri }) => this.documents.pathOf(uri));
    this.documents.home = folders[0] ?? this.documents.home;
    for (const folder of folders) this.search(folder);
  }

  /** Resolves once the flows that might include a file have been found. */
  async settled(): Promise<void> {
    for (let awaited; awaited !== this.searching;) await (awaited = this.searching);
  }

  /** A document as a part of the first flow that it is checked with. */
  async partAt(uri: string): Promise<Part> {
    await this.settled();
    return this.partsOf(this.documents.pathOf(uri))[0];
  }

  /** A file as a part of each flow that it is checked with. There is at least one. */
  partsOf(path: string): Part[] {
    const inFlow = (root: string): Part[] => {
      const analysis = this.analyse(root);
      const file = analysis.fileAt(path);
      return file ? [{ analysis, file }] : [];
    };
    const roots = this.graph.rootsOf(path, (file) => launchNaming(file, this.launches) !== undefined);
    const parts = roots.flatMap(inFlow);
    return parts.length > 0 ? parts : inFlow(path);
  }

  launchFor(path: string): Launch | undefined {
    return launchFor(path, this.launches);
  }

  private analyse(root: string): Analysis {
    const readers = { text: this.documents.read, image: this.images.read };
    return remember(this.analyses, root, () => Analysis.of(root, this.launchFor(root), readers));
  }

  private search(folder: string, maxFolders?: number): void {
    this.searching = this.searching.then(() => this.graph.search(folder, maxFolders));
  }

  /** Any file may be one that a flow loads, and only a folder is reported when it is moved or deleted. */
  private changedOnDisk(changes: readonly FileEvent[]): void {
    for (const { uri, type } of changes) {
      const file = this.documents.pathOf(uri);
      if (isFlowName(file)) this.graph.changed(file);
      else if (type === FileChangeType.Deleted) this.graph.removed(file);
      else if (type === FileChangeType.Created) this.search(file);
    }
    this.documents.forgetIdentities();
    this.changed();
  }

  private changed(): void {
    this.analyses.clear();
    this.events.emit('changed');
  }
}
