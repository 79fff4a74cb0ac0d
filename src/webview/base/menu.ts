import type { Signal } from '../../hpi/data-requests';

/** What a context menu's commands act on. The manifest offers each command where its field is present. */
export interface MenuTarget {
  /** For Copy. */
  hpiText?: string;
  /** For the Memory view's Copy, which has to read the selection first. */
  hpiSelection?: boolean;
  /** For View Memory. */
  hpiAddress?: string;
  /** For Add to Live Watch. */
  hpiWatch?: string;
  /** For Plot. */
  hpiSignal?: Signal;
  /** The key of a row of Live Watch, and what may be done with that row. */
  hpiRow?: string;
  hpiIsWatch?: boolean;
  hpiWritable?: boolean;
}

/** The attribute that gives an element the editor's own context menu. */
export function menu(target: MenuTarget) {
  const context = { ...target, preventDefaultContextMenuItems: true };
  // A list carries its selected row's menu for the keyboard. Null keeps another row from inheriting from it.
  return { 'data-vscode-context': JSON.stringify(context, (_, value: unknown) => value ?? null) };
}
