import { plural } from '../hpi/numbers';
import { variablesByFile, type FileVariables } from '../symbols/files';
import type { ProgramNames } from '../symbols/program-names';
import type { Adapter } from './adapter';
import type { Row } from './containers';
import { variablesContainer } from './value-rows';

/** The program's globals and file statics, by file, in every frame. */
export function addGlobalsScope(adapter: Adapter): void {
  const listings = new WeakMap<ProgramNames, FileVariables[]>();

  const fileRow = ({ label, path, variables, expressionOf }: FileVariables): Row => ({
    name: label,
    value: plural(variables.length, path === undefined ? 'symbol' : 'variable'),
    type: path,
    presentationHint: { attributes: ['readOnly'] },
    children: variablesContainer(adapter, () => variables, { expressionOf }),
  });

  const rows = async () => {
    const { names } = adapter.session.program;
    if (!listings.has(names)) listings.set(names, variablesByFile(names));
    return listings.get(names)!.map(fileRow);
  };

  adapter.scopeProviders.push({
    scopes() {
      const { image } = adapter.session.program;
      return image?.symbolFormat ? [{ name: 'Globals', expensive: false, container: { rows } }] : [];
    },
  });
}
