/** Its body is a list of expressions. */
export const WATCH_EVENT = 'watch';

/** Its body is a WatchAction. */
export const ACTION_EVENT = 'action';

/** A command of the view's title bar, or of the context menu of the row with this key. */
export interface WatchAction {
  action: 'removeAll' | 'setValue' | 'edit' | 'remove';
  key?: string;
}
