import { existsSync } from 'node:fs';
import path from 'node:path';
import { DocumentHighlightKind, type TextDocumentPositionParams } from 'vscode-languageserver';
import type { FilePath, Statement } from '../flow/syntax';
import { parseSourceFileMap, SourceMap } from '../session/dsp/source-map';
import { statementAt, type Analysis } from './analysis';
import type { Mention } from './flow-names';
import { placeOf, rangeOf, touches, type Place } from './places';
import type { Server } from './server';
import type { Workspace } from './workspace';

/** The name under the cursor, in the first flow that its file is a part of. */
export async function mentionAt(
  workspace: Workspace,
  { textDocument, position }: TextDocumentPositionParams,
) {
  const { analysis, file } = await workspace.partAt(textDocument.uri);
  return { analysis, file, mention: analysis.names().at(file.path, position) };
}

/**
 * Every mention of the same thing, and the flows that have any. An included file ties flows together: each of
 * them may use its procedure, or declare a variable that it uses.
 */
export function mentionsLike(first: Mention, workspace: Workspace) {
  const keyOf = ({ file, line, start }: Place) => `${workspace.documents.identityOf(file)}:${line}:${start}`;
  const found = new Map([[keyOf(first), first]]);
  const analyses = new Set<Analysis>();
  for (let known = 0; known < found.size;) {
    known = found.size;
    const files = new Set([...found.values()].map(({ file }) => file));
    for (const { analysis } of [...files].flatMap((file) => workspace.partsOf(file))) {
      const names = analysis.names();
      const shared = names.all.filter((one) => one.name === first.name && found.has(keyOf(one)));
      for (const meaning of new Set(shared.map(({ declaration, name }) => declaration ?? name))) {
        for (const mention of names.of(meaning)) found.set(keyOf(mention), mention);
        analyses.add(analysis);
      }
    }
  }
  return { mentions: [...found.values()], analyses: [...analyses] };
}

/** The text files that a statement names. */
function textFileOf(statement: Statement | undefined): FilePath | undefined {
  if (statement?.kind === 'include') return statement.source;
  const value = statement?.kind === 'setting' ? statement.setting.value : undefined;
  return typeof value === 'object' && 'path' in value ? value : undefined;
}

/** Where the C source defines a name. Sources are looked for as the debugger looks for them. */
function definitionInProgram(
  name: string,
  { programs, settings: { raw, image } }: Analysis,
): Place | undefined {
  const recorded = programs.names.debugInfo?.definitionOf(name);
  if (!recorded) return undefined;
  const home = path.dirname(image.symbols ?? programs.named[0].path);
  const cwd = typeof raw.cwd === 'string' ? raw.cwd : home;
  const rules = parseSourceFileMap(raw.sourceFileMap, cwd);
  const file = new SourceMap(rules, [home, path.dirname(home), cwd], () => []).localFile(recorded.file);
  return file === undefined ? undefined : { file, line: recorded.line, start: 0, end: 0 };
}

export function addNavigation({ connection, workspace, capabilities }: Server): void {
  Object.assign(capabilities, {
    definitionProvider: true,
    referencesProvider: true,
    documentHighlightProvider: true,
  });
  const { documents } = workspace;

  connection.onDefinition(async (parameters) => {
    const { analysis, file, mention } = await mentionAt(workspace, parameters);
    let place: Place | undefined;
    if (mention?.declaration) place = placeOf(mention.declaration.statement, mention.declaration.name);
    else if (mention) place = definitionInProgram(mention.name, analysis);

    const named = textFileOf(statementAt(file, parameters.position));
    if (named && touches(named, parameters.position) && existsSync(named.path)) {
      place = { file: named.path, line: 1, start: 0, end: 0 };
    }
    return place && documents.locationOf(place);
  });

  connection.onReferences(async (parameters) => {
    const { mention } = await mentionAt(workspace, parameters);
    return (mention ? mentionsLike(mention, workspace).mentions : [])
      .filter(({ role }) => role !== 'declares' || parameters.context.includeDeclaration)
      .map((one) => documents.locationOf(one));
  });

  connection.onDocumentHighlight(async (parameters) => {
    const { analysis, mention } = await mentionAt(workspace, parameters);
    const { Read, Write } = DocumentHighlightKind;
    return (mention ? analysis.names().of(mention.declaration ?? mention.name) : [])
      .filter(({ file }) => file === mention?.file)
      .map((one) => ({ range: rangeOf(one), kind: one.role === 'uses' ? Read : Write }));
  });
}
