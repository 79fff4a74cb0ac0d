import type { RecordFormat } from './content';

export const tiTxt: RecordFormat = {
  recognises: (start) => /^@[\da-f]+(\s|$)/i.test(start),

  parse(reader) {
    let ended = false;
    for (const line of reader.lines()) {
      for (const [word] of line.matchAll(/\S+/g)) {
        const startsSection = /^@[\da-f]{1,8}$/i.test(word);
        if (ended && !startsSection) throw reader.unexpected(word, 'nothing after "q"');
        ended = word.toLowerCase() === 'q';
        if (startsSection) reader.address = parseInt(word.slice(1), 16);
        else if (/^[\da-f]{2}$/i.test(word)) reader.putNumber(parseInt(word, 16), 1);
        else if (!ended)
          throw reader.unexpected(word, 'a byte in two hex digits, "@" and an address, or "q"');
      }
    }
    if (!ended) throw reader.cutOff('its last line, "q"');
    return reader.finish();
  },
};
