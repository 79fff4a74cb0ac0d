import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';

/** The page runs its own bundle and nothing else, and loads nothing from the network. */
export function pageHtml(webview: vscode.Webview, folder: vscode.Uri, name: string): string {
  const nonce = randomUUID();
  const url = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(folder, file)).toString();
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src ${webview.cspSource}`,
    `font-src ${webview.cspSource}`,
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="stylesheet" href="${url(`${name}.css`)}">
  </head>
  <body>
    <div id="root" data-view="${name}"></div>
    <script nonce="${nonce}" src="${url(`${name}.js`)}"></script>
  </body>
</html>`;
}
