// Runs the functions that a test sends. Its socket lies beside the workspace, in the test's private folder.
/* eslint-disable @typescript-eslint/no-require-imports */
const { rmSync } = require('node:fs');
const { createServer } = require('node:http');
const { json } = require('node:stream/consumers');
const vscode = require('vscode');

async function answer(request) {
  try {
    const { source, args } = await json(request);
    // tsx wraps named functions in calls to __name.
    const action = new Function('__name', `return ${source}`)((value) => value);
    return JSON.stringify({ value: await action(vscode, ...args) });
  } catch (error) {
    return JSON.stringify({ error: String(error?.message ?? error) });
  }
}

exports.activate = () => {
  const socket = vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, '../driver.sock').fsPath;
  rmSync(socket, { force: true });
  createServer(async (request, response) => response.end(await answer(request))).listen(socket);
};
