import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export function readDoc(name) {
  return readFileSync(join(__dirname, '../../docs', name), 'utf8');
}

/** The cells of every table on a page whose heading starts so, without the backquotes around them. */
export function rowsUnder(page, heading) {
  const tables = page.match(/(^\|.*\n)+/gm).filter((table) => table.startsWith(heading));
  assert.ok(tables.length > 0, `No table starts with ${heading}`);
  const cellsOf = (row) => row.slice(1, -1).split(/(?<!\\)\|/);
  const bare = (cell) =>
    cell
      .trim()
      .replaceAll('\\|', '|')
      .replace(/^`([^`]*)`$/, '$1');
  return tables.flatMap((table) => table.trim().split('\n').slice(2)).map((row) => cellsOf(row).map(bare));
}

/** A pattern's source for a text in which `…` stands for anything. */
export function withGaps(text) {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(/ ?… ?/g, '[^]*');
}
