import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * The page runs its own bundle and nothing else, and loads nothing at all. Its files are part of it because
 * in code-server, views that open together can lose each other's requests for files, and stay blank.
 */
export function pageHtml(folder: string, name: string): string {
  const read = (file: string, encoding: BufferEncoding = 'utf8') =>
    readFileSync(join(folder, file), encoding);
  const font = `url(data:font/ttf;base64,${read('codicon.ttf', 'base64')})`;
  const nonce = randomUUID();
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src 'nonce-${nonce}'`,
    'font-src data:',
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <style nonce="${nonce}">${read(`${name}.css`).replace(/url\([^)]*codicon\.ttf[^)]*\)/, font)}</style>
  </head>
  <body>
    <div id="root" data-view="${name}"></div>
    <script nonce="${nonce}">${read(`${name}.js`)}</script>
  </body>
</html>`;
}
