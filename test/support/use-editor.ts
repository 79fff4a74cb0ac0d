import { build } from '../../scripts/lib/project.mjs';
import { Editor, saveFailure, type EditorOptions } from './editor';
import { Workbench } from './workbench';

/** The first start may have to install the editor. */
const START_TIMEOUT_MS = 900_000;

let shared: Promise<Workbench> | undefined;

after(async () => (await shared)?.stop());

/** Call in a `describe`: its tests get one window on a fresh workspace, and each test's sessions are ended. */
export function useEditor(options?: EditorOptions): Editor {
  const editor = new Editor();
  before(async function () {
    this.timeout(START_TIMEOUT_MS);
    if (!shared) build();
    await editor.start(await (shared ??= Workbench.start()), options);
  });
  afterEach(async function () {
    if (this.currentTest?.state === 'failed') await saveFailure(editor, this.currentTest.fullTitle());
    await editor.stopDebugging();
  });
  after(() => editor.close());
  return editor;
}
