import assert from 'node:assert/strict';
import { parseImage, readImage } from '../../../src/image/read';
import { readDebugInfo } from '../../../src/symbols/dwarf/read';
import { typeName } from '../../../src/symbols/type-names';
import { coffFromElf } from '../../image/coff-writer';
import { fixture } from '../../support/dap';
import { loadProgram } from '../program';
import { compareWithReadelf } from './agreement';

const VERSIONS = ['types-2-le', 'types-3-be', 'types-4-le', 'types-5-be', 'types-5-le'];
const imageOf = (name) => readImage(fixture(`${name}.out`));

/** `expected` has the initial values in the fixture's source. */
async function assertShows(image, expected: Record<string, string>) {
  const { show } = loadProgram(image);
  const shown = await Promise.all(Object.keys(expected).map(async (text) => [text, await show(text)]));
  assert.deepEqual(Object.fromEntries(shown), expected);
}

describe('DWARF', () => {
  const others = [
    'dwarf/classes',
    'dwarf/classes-3',
    'dwarf/lists-4',
    'dwarf/lists-5',
    'ti/ti-le',
    'ti/ti-be',
  ];
  for (const name of [...VERSIONS.map((version) => `dwarf/${version}`), ...others]) {
    it(`has the types, globals and lines that readelf finds in ${name}`, () => {
      const { types, variables, rows, differences } = compareWithReadelf(imageOf(name));
      assert.deepEqual(differences, []);
      assert.ok(types > 0 && variables > 0 && rows > 0);
    });
  }

  for (const version of VERSIONS) {
    it(`leads to the value of each shape in ${version}`, () =>
      assertShows(imageOf(`dwarf/${version}`), {
        'flags.level': '-7',
        'flags.wide': String(0xabcde),
        'flags.huge': String(-0x123456789),
        'packed.straddles': String(0x7654321f),
        'node.next->halves[1]': '22',
        'mode == BACKWARDS && mode == -3': '1',
        'mask == TOP_BIT': '1',
        grid: '{{1, 2, 3}, {4, 5, 6}}',
        ratio: '0.375',
        'sizeof nothing': '0',
        'sizeof phasor.imag': '4',
        late: '{7, 8, 9, 10}',
        'sizeof *handle': '4',
        shared: '2',
        "'types.c'::shared": '1',
      }));
  }

  for (const name of ['classes', 'classes-3']) {
    it(`leads to C++ members, bases and namespaces in ${name}`, () =>
      assertShows(imageOf(`dwarf/${name}`), {
        'dsp::filter.uses': '3',
        'dsp::filter.taps': '{-1, 1}',
        '(int)dsp::filter.kind': '200',
        'dsp::Counted::total': '5',
        'dsp::Counted::limit': '99',
        'hidden + alias': '12',
        'box.content': '12',
      }));
  }

  const ti = {
    ELF: () => imageOf('ti/ti-le'),
    COFF: () => parseImage(coffFromElf(fixture('ti/ti-be.out')), 'ti.out'),
  };
  for (const [format, image] of Object.entries(ti)) {
    it(`understands TI's tags and habits in ${format}`, async () => {
      await assertShows(image(), {
        ticks: '-2',
        status: '{ready = 1, level = -3}',
        'way == BACK && way < 0': '1',
        'block[15]': '16',
      });
      const dwarf = readDebugInfo(image());
      assert.equal(typeName(dwarf.findVariable('ticks').type), 'far __int40_t');
      assert.deepEqual(dwarf.files(), ['C:\\Work\\DSP\\TI.c']);
    });
  }

  it("lists a file's variables in source order, and marks one that the linker dropped", () => {
    const dwarf = readDebugInfo(imageOf('dwarf/types-5-le'));
    assert.deepEqual(dwarf.files(), ['types.c', 'other.c']);
    assert.deepEqual(
      dwarf.variablesOf('other.c').map(({ name, isStatic, location }) => [name, isStatic, location.kind]),
      [
        ['secret', false, 'memory'],
        ['shared', false, 'memory'],
        ['mode', true, 'memory'],
        ['dropped', false, 'unavailable'],
      ],
    );
  });

  it('says where names are defined', () => {
    const dwarf = readDebugInfo(imageOf('dwarf/types-5-le'));
    const places = ['dropped', 'other_shared', 'sample', 'SLOW', 'absent'].map((name) =>
      dwarf.definitionOf(name),
    );
    assert.deepEqual(
      places.map((place) => place && `${place.file}:${place.line}`),
      ['other.c:9', 'other.c:11', 'types.c:3', 'types.c:4', undefined],
    );
    assert.deepEqual(
      [...dwarf.enumeratorNames()].filter((name) => !name.includes('::')),
      ['OFF', 'SLOW', 'BACKWARDS', 'TOP_BIT'],
    );
    assert.equal(readDebugInfo(imageOf('ti/ti-le')).definitionOf('sum').line, 8);
  });

  it('reads nothing until it is asked, and then only the unit of a name', () => {
    const image = imageOf('ti/ti-le');
    const asked = new Set();
    const dwarf = readDebugInfo({
      ...image,
      debugSection: (name) => (asked.add(name), image.debugSection(name)),
    });
    assert.equal(asked.size, 0);
    assert.deepEqual([dwarf.findVariable('absent'), dwarf.index.unitsRead], [undefined, 0]);
    assert.equal(typeName(dwarf.findVariable('block').type), 'short[16]');
    assert.deepEqual([dwarf.index.unitsRead, dwarf.file.units.length], [1, 9]);
    assert.ok(!asked.has('.debug_line') && !asked.has('.debug_frame'));
  });
});
