import path from 'node:path';
import { LSPErrorCodes, ResponseError, TextEdit } from 'vscode-languageserver';
import type { Flow } from '../flow/flow';
import { whyReserved } from '../flow/parse-statement';
import { excerpt } from '../symbols/expression/lexer';
import type { Analysis } from './analysis';
import { FlowNames, type Mention } from './flow-names';
import { mentionAt, mentionsLike } from './navigation';
import { rangeOf, scanLine } from './places';
import type { Server } from './server';

function refuse(message: string): never {
  throw new ResponseError(LSPErrorCodes.RequestFailed, message);
}

function requireOwn(mention: Mention | undefined): Mention {
  if (mention?.declaration) return mention;
  const what = "Only a flow's own variables, parameters and procedures can be renamed.";
  return refuse(mention ? `The flow does not declare "${excerpt(mention.name)}". ${what}` : what);
}

function requireName(name: string, { declaration }: Mention): void {
  const [token] = scanLine(name).tokens;
  if (token?.kind !== 'name' || token.text !== name) {
    refuse(`"${excerpt(name)}" is not a name. A name is letters, digits and "_", and starts with no digit.`);
  }
  const why = whyReserved(name, declaration?.kind === 'procedure' ? 'procedure' : 'variable');
  if (why) refuse(why);
}

/** A line that cannot be parsed would keep the old name. */
function requireParsed(analysis: Analysis, name: string): void {
  for (const { file, line, code } of analysis.flow.problems.list) {
    const { tokens } = scanLine(analysis.linesOf(file)[line - 1] ?? '');
    if (code !== 'input' && tokens.some(({ text }) => text === name)) {
      refuse(`Mend the error at ${path.basename(file)}:${line} first: that line has "${excerpt(name)}" too.`);
    }
  }
}

/** What each name refers to, with no name in it. Two flows that differ in their names alone give the same. */
function structureOf(flow: Flow, names: FlowNames): string {
  const order = new Map(names.all.map((mention, index) => [mention, index]));
  const firsts = names.all.map(({ declaration }) => declaration && order.get(names.of(declaration)[0]));
  return [flow.procs.size, flow.problems.list.length, ...firsts].join();
}

/** Tries the new name, and so finds each way in which it could hide another name or be read as a keyword. */
function requireSameMeaning(analysis: Analysis, edited: (file: string) => Mention[], name: string): void {
  const after = analysis.flowAfter((file, lines) => {
    for (const { line, start, end } of edited(file).sort((a, b) => b.start - a.start)) {
      lines[line - 1] = lines[line - 1].slice(0, start) + name + lines[line - 1].slice(end);
    }
  });
  if (structureOf(after, new FlowNames(after)) === structureOf(analysis.flow, analysis.names())) return;
  refuse(`"${name}" already means something else in ${path.basename(analysis.flow.main.path)}.`);
}

export function addRename({ connection, workspace, capabilities }: Server): void {
  capabilities.renameProvider = { prepareProvider: true };
  const { documents } = workspace;

  connection.onPrepareRename(async (parameters) =>
    rangeOf(requireOwn((await mentionAt(workspace, parameters)).mention)),
  );

  connection.onRenameRequest(async (parameters) => {
    const mention = requireOwn((await mentionAt(workspace, parameters)).mention);
    const name = parameters.newName.trim();
    requireName(name, mention);
    const { mentions, analyses } = mentionsLike(mention, workspace);
    const inFile = (file: string) =>
      mentions.filter((one) => documents.identityOf(one.file) === documents.identityOf(file));
    for (const analysis of analyses) {
      requireParsed(analysis, mention.name);
      requireSameMeaning(analysis, inFile, name);
    }

    const changes: Record<string, TextEdit[]> = {};
    for (const file of new Set(mentions.map((one) => one.file))) {
      changes[documents.uriOf(file)] = inFile(file).map((one) => TextEdit.replace(rangeOf(one), name));
    }
    return { changes };
  });
}
