import path from 'node:path';
import { TextDocuments, type Location } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import { fileIdentity, readFlowText } from '../flow/flow';
import { remember } from '../symbols/dwarf/lazy';
import { rangeOf, type Place } from './places';

/** Flows by their paths: as the editor has them where they are open, and else as they are on disk. */
export class Documents {
  readonly open = new TextDocuments(TextDocument);
  /** Where a flow that has never been saved is taken to be. */
  home = process.cwd();
  private readonly identities = new Map<string, string>();

  pathOf(uri: string): string {
    const { scheme, fsPath } = URI.parse(uri);
    return scheme === 'file' ? fsPath : path.join(this.home, path.basename(fsPath));
  }

  openPaths(): string[] {
    return this.open.keys().map((uri) => this.pathOf(uri));
  }

  uriOf(file: string): string {
    return this.find(file)?.uri ?? URI.file(file).toString();
  }

  locationOf(place: Place): Location {
    return { uri: this.uriOf(place.file), range: rangeOf(place) };
  }

  /** Every line ends in `\n` alone. Throws an InputError. */
  readonly read = (file: string): string => {
    const text = this.find(file)?.getText();
    return text?.replace(/\r\n?/g, '\n').replace(/\cZ\n?$/, '') ?? readFlowText(file);
  };

  identityOf(file: string): string {
    return remember(this.identities, file, () => fileIdentity(file));
  }

  /** A path may lead to another file once files have come or gone. */
  forgetIdentities(): void {
    this.identities.clear();
  }

  private find(file: string): TextDocument | undefined {
    const identity = this.identityOf(file);
    return this.open.all().find(({ uri }) => this.identityOf(this.pathOf(uri)) === identity);
  }
}
