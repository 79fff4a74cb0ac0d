// What the tests of the Bus, Memory, Live Watch and Plots views share.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import type { Locator } from 'playwright-core';
import { fixture } from '../support/dap';
import type { Editor } from '../support/editor';
import { eventually } from '../support/eventually';

export const LAPTOP = { width: 1440, height: 900 };

/** Each page costs time to load, and these tests do not look at the Port's. */
export const WITHOUT_PORT = {
  'hpi.port.openWithSession': false,
  'debug.internalConsoleOptions': 'neverOpen',
};

/** The program of test/fixtures/shapes, which counts `ticks` up for ever. */
export const SHAPES_FILES = Object.fromEntries(
  ['shapes-le.out', 'shapes-be.out', 'shapes.c'].map((name) => [
    name,
    readFileSync(fixture(`shapes/${name}`)),
  ]),
);

export async function chooseInMenu(editor: Editor, target: Locator, title: string) {
  await target.click({ button: 'right' });
  // A menu ignores a click that comes right after it has opened.
  await editor.page.getByRole('menuitem', { name: title, exact: true }).hover();
  await editor.page.keyboard.press('Enter');
}

/** Accepts the name that the save dialog offers, and gives the file's lines. */
export async function acceptSave(editor: Editor, offered: string) {
  const input = editor.page.locator('.quick-input-widget input[type=text]');
  await eventually(async () => assert.equal(await input.inputValue(), editor.path(offered)));
  return eventually(async () => {
    // The dialog ignores Enter while it lists the folder.
    if (await input.isVisible()) await editor.page.keyboard.press('Enter');
    return readFileSync(editor.path(offered), 'utf8').trim().split('\r\n');
  });
}

export async function type(field: Locator, text: string) {
  await field.fill(text);
  await field.press('Enter');
}

export function hasText(target: Locator, expected: RegExp) {
  return eventually(async () => assert.match((await target.allInnerTexts()).join('\n'), expected));
}

export function hasCopied(editor: Editor, expected: string) {
  return eventually(async () =>
    assert.equal(await editor.evaluate((api) => api.env.clipboard.readText()), expected),
  );
}

export async function valueOf(editor: Editor, expression: string) {
  return (await editor.request('evaluate', { expression, context: 'watch' })).result;
}
