import { useLayoutEffect, useRef } from 'preact/hooks';
import { request } from '../base/adapter';
import { changeNow, isRecent, useLive, type Change } from '../base/live';
import { questionFor, rowsOf, type Results, type Watch } from './tree';

interface Reading {
  results: Results;
  changes: ReadonlyMap<string, Change | undefined>;
}

function textOf(results: Results | undefined, expression: string): string | undefined {
  const result = results?.get(expression);
  return result && 'text' in result ? result.text : undefined;
}

/** The rows with their values. One request refreshes them all. */
export function useValues(watches: readonly Watch[], open: ReadonlySet<string>, hertz: number) {
  const last = useRef<Reading>(undefined);

  async function load(): Promise<Reading> {
    const before = last.current;
    const question = questionFor(rowsOf(watches, open, before?.results));
    const answer = await request('hpi/evaluate', question);
    const results = new Map(question.expressions.map((expression, i) => [expression, answer.results[i]]));
    const changeOf = (expression: string) => {
      const old = textOf(before?.results, expression);
      const differs = old !== undefined && old !== textOf(results, expression);
      return [expression, differs ? changeNow() : before?.changes.get(expression)] as const;
    };
    return { results, changes: new Map(question.expressions.map(changeOf)) };
  }

  const { value, ...live } = useLive(load, [watches, open], watches.length > 0 ? hertz : 0);
  last.current = value;
  const rows = rowsOf(watches, open, value?.results);

  // An answer names the members of what was unfolded. Their values take one more request.
  useLayoutEffect(() => {
    if (value && rows.some((row) => row.parent && !value.results.has(row.expression))) live.refresh();
  }, [value]);

  return {
    ...live,
    rows,
    hasChanged: (expression: string) => isRecent(value?.changes.get(expression)),
  };
}
