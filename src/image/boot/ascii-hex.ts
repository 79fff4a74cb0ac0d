import type { RecordFormat } from './content';

const STX = '\x02';
const ETX = '\x03';
/** Everything between separators, with the two control characters and `$` always starting a new word. */
const WORDS = /\cB|\cC|\$?[^\s%',.$\cB\cC]+|\$/g;

export const asciiHex: RecordFormat = {
  // Editors and terminals drop control characters, so a file may start at its first address.
  recognises: (start) => /^(\cB\s*(\$A[\da-f]|[\da-f]{2}[\s%',\cC])|\$A[\da-f]+[,.])/i.test(start),

  parse(reader) {
    let state: 'bare' | 'open' | 'closed' = 'bare';
    let addressed = false;
    let sum = 0;
    for (const line of reader.lines()) {
      for (const [word] of line.matchAll(WORDS)) {
        if (word === STX) {
          state = 'open';
          addressed = true;
          sum = 0;
        } else if (word === ETX) state = 'closed';
        else if (/^\$S[\da-f]{4}$/i.test(word))
          reader.requireChecksum(parseInt(word.slice(2), 16), sum & 0xffff, 4);
        else if (state === 'closed') throw reader.unexpected(word, 'nothing after the ETX character');
        else if (/^\$A[\da-f]{1,8}$/i.test(word)) {
          reader.address = parseInt(word.slice(2), 16);
          addressed = true;
        } else if (/^[\da-f]{2}$/i.test(word)) {
          const byte = parseInt(word, 16);
          reader.putNumber(byte, 1);
          sum += byte;
        } else throw reader.unexpected(word, 'a byte in two hex digits, or "$A" and an address');
      }
    }
    if (state === 'open') throw reader.cutOff('the ETX character (Ctrl-C) that closes ASCII-hex');
    return reader.finish({ addressed });
  },
};
