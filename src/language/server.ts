import type { Connection, ServerCapabilities } from 'vscode-languageserver';
import type { Workspace } from './workspace';

/** What each family of requests adds its handlers and its capabilities to. */
export interface Server {
  connection: Connection;
  workspace: Workspace;
  capabilities: ServerCapabilities;
}
