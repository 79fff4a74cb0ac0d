import '@vscode/codicons/dist/codicon.css';
import { render, type ComponentType } from 'preact';
import './base.css';
import { connect } from './connection';

/** Shows a view once the extension has sent its saved state. */
export function mount(View: ComponentType): void {
  connect(() => render(<View />, document.getElementById('root')!));
}
