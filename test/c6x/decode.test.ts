import assert from 'node:assert/strict';
import fs from 'node:fs';
import { decodeCode, disassemble } from '../../src/c6x/disassemble';
import { FORMS } from '../../src/c6x/table/forms';
import { coreFixture, fixtureImage } from '../engine/cpu/machine';
import { compareWithObjdump } from './objdump';
import { codeFrom, sampleOfEachForm, seededRandom } from './random-code';

/** TI's guide to the C64x+, less the assembler's shorthands for other instructions. MV is a compact one too. */
const MNEMONICS = `
  ABS ABS2 ADD ADD2 ADD4 ADDAB ADDAD ADDAH ADDAW ADDK ADDKPC ADDSUB ADDSUB2 ADDU AND ANDN AVG2 AVGU4 B BDEC BITC4 BITR
  BNOP BPOS CALLP CLR CMPEQ CMPEQ2 CMPEQ4 CMPGT CMPGT2 CMPGTU CMPGTU4 CMPLT CMPLTU CMPY CMPYR CMPYR1 CMTL DDOTP4
  DDOTPH2 DDOTPH2R DDOTPL2 DDOTPL2R DEAL DINT DMV DOTP2 DOTPN2 DOTPNRSU2 DOTPRSU2 DOTPSU4 DOTPU4 DPACK2 DPACKX2 EXT
  EXTU GMPY GMPY4 IDLE LDB LDBU LDDW LDH LDHU LDNDW LDNW LDW LL LMBD MAX2 MAXU4 MIN2 MINU4 MPY MPY2 MPY2IR MPY32
  MPY32SU MPY32U MPY32US MPYH MPYHI MPYHIR MPYHL MPYHLU MPYHSLU MPYHSU MPYHU MPYHULS MPYHUS MPYLH MPYLHU MPYLI MPYLIR
  MPYLSHU MPYLUHS MPYSU MPYSU4 MPYU MPYU4 MPYUS MV MVC MVD MVK MVKH NOP NORM OR PACK2 PACKH2 PACKH4 PACKHL2 PACKL4
  PACKLH2 RINT ROTL RPACK2 SADD SADD2 SADDSUB SADDSUB2 SADDU4 SADDUS2 SAT SET SHFL SHFL3 SHL SHLMB SHR SHR2 SHRMB SHRU
  SHRU2 SL SMPY SMPY2 SMPY32 SMPYH SMPYHL SMPYLH SPACK2 SPACKU4 SPKERNEL SPKERNELR SPLOOP SPLOOPD SPLOOPW SPMASK
  SPMASKR SSHL SSHVL SSHVR SSUB SSUB2 STB STDW STH STNDW STNW STW SUB SUB2 SUB4 SUBAB SUBABS4 SUBAH SUBAW SUBC SUBU
  SWAP4 SWE SWENR UNPKHU4 UNPKLU4 XOR XORMPY XPND2 XPND4`;

function codeOf(name, endian?) {
  const image = fixtureImage(name, endian);
  const [{ address, data }] = image.segments;
  return { address, bytes: data, endian: image.endian };
}

const textOf = (...words) =>
  [...disassemble(codeFrom(words))].map(({ text }) => text.trim().replace(/ +/g, ' '));

describe('the decoder', () => {
  it('knows every mnemonic of the C64x+', () => {
    assert.deepEqual(
      [...new Set(FORMS.map(({ mnemonic }) => mnemonic))].sort(),
      MNEMONICS.trim().split(/\s+/),
    );
  });

  it("agrees with objdump's listing of each form", () => {
    const listing = fs.readFileSync(coreFixture('opcodes.txt'), 'utf8');
    const { agreed, differences } = compareWithObjdump([codeFrom(sampleOfEachForm(2))], () => listing);
    assert.deepEqual(differences, [], 'After a change to the table, rebuild the fixtures.');
    assert.ok(agreed > 2 * FORMS.length);
  });

  it('reads both byte orders alike', () => {
    assert.deepEqual([...disassemble(codeOf('loops', 'big'))], [...disassemble(codeOf('loops', 'little'))]);
  });

  it('gives every byte of any data to exactly one line', () => {
    const code = codeFrom(Array.from({ length: 16_000 }, seededRandom(1)));
    let next = code.address;
    for (const { address, size, text } of disassemble(code)) {
      assert.equal(address, next);
      assert.doesNotMatch(text, /undefined|NaN/);
      next += size;
    }
    assert.equal(next, code.address + code.bytes.length);
  });

  it('refuses floating point, a reserved condition and an odd register pair', () => {
    const kinds = [...decodeCode(codeFrom([0x0314_8218, 0xe314_8078, 0x0394_8478]))].map(
      ({ operation }) => operation.kind,
    );
    assert.deepEqual(kinds, ['illegal', 'illegal', 'illegal']);
  });
});

describe('the disassembler', () => {
  it("uses dis6x's shorthands", () => {
    assert.deepEqual(textOf(0x0314_0fd8, 0x0314_00d8, 0x0317_edd8, 0x0314_a0f8, 0x0317_a058, 0), [
      'MV.L1 A5,A6',
      'NEG.L1 A5,A6',
      'NOT.L1 A5,A6',
      'ZERO.L1 A6',
      'SUB.L1 A5,0x3,A6',
      'NOP',
    ]);
  });

  it('spells a header, and the compact instructions under it', () => {
    assert.deepEqual(
      textOf(0x226c_82e0, 0, 0, 0, 0, 0, 0, 0xe03b_4001).filter((text) => text !== 'NOP'),
      ['SADD.L1 A20,A21,A22', '|| LDH.D1T1 *A4[1],A22', '.fphead p, h, W, H, nobr, sat, 0000001b'],
    );
  });
});
