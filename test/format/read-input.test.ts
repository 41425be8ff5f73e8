import { gzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { textOf } from '../../src/files/text-of.ts';
import { readClean } from '../../src/format/input/read-clean.ts';
import { readAnyForm, readInput } from '../../src/format/input/read-input.ts';
import { sniff } from '../../src/format/input/sniff.ts';
import { InputError, solveBytes } from '../../src/index.ts';
import { Arena } from '../../src/solver/arena.ts';
import { CLEAN, FORMS } from '../support/forms.ts';
import { anyRows, bytes, runs, toGrid, toRows } from '../support/grids.ts';
import { inputText } from '../support/plain.ts';

function refusal(file, arena = new Arena()) {
  try {
    readInput(Buffer.from(file), arena);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error;
  }
  throw new Error('the file was accepted');
}

test.each(Object.entries(FORMS))('%s gives the answer of the clean file', (_, file) => {
  expect(toRows(readInput(file).grid)).toEqual(toRows(readInput(bytes(CLEAN)).grid));
  expect(solveBytes(file)).toEqual(solveBytes(bytes(CLEAN)));
});

test('clean files take the fast path, and both readers give the grid', async () => {
  const property = fc.property(anyRows(12), fc.constantFrom(0, 1), fc.constantFrom('\n', '\r\n'), (rows, q, end) => {
    const file = bytes(inputText(rows, q).replaceAll('\n', end));
    const grid = { ...toGrid(rows), tolls: Int32Array.from(rows.flat()) };
    expect(readClean(file, new Arena())).toEqual({ grid, q });
    expect(readAnyForm(file, new Arena())).toEqual({ grid, q });
  });
  await fc.assert(property, { numRuns: 500 });
});

test.each([
  ['a blank last line', `${CLEAN}\n`],
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['tabs', CLEAN.replaceAll(' ', '\t')],
  ['blanks around each line', CLEAN.replaceAll('\n', ' \r\n\r\n ')],
  ['no final line feed', CLEAN.trimEnd()],
])('so does a file with %s, wherever it lies in its buffer', (_, file) => {
  const inside = bytes(`9${file}9`).subarray(1, -1);
  expect(readClean(inside, new Arena())).toEqual(readAnyForm(bytes(CLEAN), new Arena()));
});

test.each([
  ['tabs that only indent', '\t2 2 1\n\t1 500\n\t3 4\n'],
  ['tabs that only trail', '2 2 1\t\n1 500\t\n3 4\t\n'],
  ['tabs in other rows', '2\t2\t1\n1 500\n3\t4\n'],
  ['no-break spaces and no tab', '2 2 1\n1\u00a0500\n3\u00a04\n'],
])('with %s, 1 and 500 are two tolls', (_, file) => {
  expect([...readInput(bytes(file)).grid.tolls]).toEqual([1, 500, 3, 4]);
});

describe('a line that could be the header is not skipped as a title', () => {
  const headers = [
    'n=N m=M q=1',
    'Input: N M 1',
    'Test 7: N hours, M gates, q = 1',
    'n = N\nm = M\nq = 1',
    'q=1 m=M n=N',
    '{"n":N,"m":M,"q":1}',
    'n=N.0 m=M.0 q=1.0',
    'size NxM',
  ];
  describe.each([
    ['rows that are another grid', 3, 3, '2 3 1\n0 5 0\n4 0 2\n'],
    ['such rows in a sheet', 3, 3, '2;3;1;\n0,00;5,00;0,00;\n4;0;2;\n;;;\n'],
    ['a line that is another grid', 3, 3, '2 3 1 0 5 0 4 0 2\n'],
    ['a first row that repeats it', 3, 3, '3 3 1\n0 5 0\n4 0 2\n'],
    ['the first example', 3, 6, '-1 0 4 0 -3 0\n-4 1 5 2 -5 2\n-5 2 3 0 -2 2\n'],
  ])('above %s', (_, n, m, rows) => {
    test.each(headers)('%j', (header) => {
      const file = `${header.replace('N', n).replace('M', m)}\n${rows}`;
      expect(refusal(file)).toMatchObject({ code: 'bad-header', line: 1 });
      expect(sniff(bytes(file))).toMatch(/titled grid|damaged/);
    });
  });

  const GRID = '2 3 1\n0 5 0\n4 0 2\n';
  test.each([
    ['whose n is wrong', 'n=5 m=3 q=1', 1],
    ['below a real title', 'Sample\nn=3 m=3 q=1', 2],
    ['in Arabic digits', '\u0663 \u0663 \u0661', 1],
  ])('nor is one %s', (_, header, line) => {
    expect(refusal(`${header}\n${GRID}`).line).toBe(line);
  });

  test.each([
    'Round 2, test 14, 2026',
    'Round 2, test 14, part 1',
    'Test 3 of 12',
    'Generated 2026-03-01 10:03:03',
    'Test 3: n=2 m=3 q=1',
  ])('but %j gives no other reading, and is skipped', (title) => {
    expect(readInput(bytes(`${title}\n${GRID}`))).toEqual(readInput(bytes(GRID)));
  });
});

describe('what cannot be decoded is refused with the remedy, and still counts as an input', () => {
  const legacy = (text) => Buffer.from(text, 'latin1');
  const noBreak = CLEAN.replaceAll(' ', '\xa0');
  test.each([
    ['UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le')],
    ['the same, big-endian', Buffer.from(CLEAN.replaceAll('-', '\u2212'), 'utf16le').swap16()],
    ['the same, with rows like headers', Buffer.from('2 3 1\n4 5 0\n6 7 1\n', 'utf16le')],
    ['UTF-32', Buffer.from(Uint32Array.from(`\ufeff${CLEAN}`, (character) => character.charCodeAt(0)).buffer)],
    ['the same, big-endian', Buffer.from(`\0\0\xfe\xff${CLEAN.replace(/./gs, '\0\0\0$&')}`, 'latin1')],
    ['no-break spaces in a legacy code page', legacy(noBreak)],
    ['the same under a title', legacy(`\xd2\xe5\xf1\xf2 1\n${noBreak}`)],
    ['the same in the header alone', legacy('3\xa03\xa01\n2 3 1\n0 5 0\n4 0 2\n')],
    ['dashes for minus signs', legacy(CLEAN.replaceAll('-', '\x96'))],
  ])('%s', (_, file) => {
    expect(refusal(file).message).toMatch(/save the file as UTF-8$/);
    expect(sniff(file)).toMatch(/^(titled )?grid$/);
  });

  test('in JSON too', () => {
    expect(() => textOf(legacy('{"InputPrefix":"r\xe9sum\xe9/"}'))).toThrow(/save the file as UTF-8$/);
  });

  test.each([
    ['zeros', Buffer.alloc(100)],
    ['prose', legacy('R\xe9sum\xe9 1\nof 2 rounds, 3 tests\n10 20 points for all others\n')],
  ])('but a file of %s is none', (_, file) => {
    expect(sniff(file)).toBe('other');
  });
});

describe('a refusal names the cause and the place', () => {
  test.each([
    ['a fraction', '2 2 0\n1 2\n3 4.5\n', 'fraction', 3, 3],
    ['a fraction with a comma', '2;2;0\n1;2,5\n3;4\n', 'fraction', 2, 3],
    ['an exponent', '2 2 0\n1 1E+06\n3 4\n', 'bad-token', 2, 3],
    ['an exponent that hides digits', '2 2 0\n1 1.23E+05\n3 4\n', 'bad-token', 2, 3],
    ['one that hides the units alone', '2 2 0\n1 4.0109E+05\n3 4\n', 'bad-token', 2, 3],
    ['a fraction with an exponent', '2 2 0\n1 4.55e+01\n3 4\n', 'fraction', 2, 3],
    ['a fraction too fine for a double', '2 2 0\n1 4.000000000000000001\n3 4\n', 'fraction', 2, 3],
    ['a small fraction', '2 2 0\n1 1e-05\n3 4\n', 'fraction', 2, 3],
    ['three decimals, or a thousand', '2 2 0\n1 1.000\n3 4\n', 'thousands-separator', 2, 3],
    ['the same with a comma', '2;2;0\n1;-12,000\n3;4\n', 'thousands-separator', 2, 3],
    ['a decimal comma, or two cells', '2 2 0\n1 4,0\n3 4\n', 'fraction', 2, 3],
    ['a grouped decimal that hides a missing cell', '2,2,0\n1,000.0\n3,4\n', 'fraction', 2, 3],
    ['a decimal out of range', '2 2 0\n1 1.000001e+06\n3 4\n', 'toll-out-of-range', 2, 3],
    ['a mistyped header with exponents', '3.5e0 2e0 1e0\n2 2 1\n1 2\n3 4\n', 'fraction', 1, 1],
    ['an invisible mark between digits', '2 2 0\n1 2\u200b3\n3 4\n', 'bad-token', 2, 3],
    ['a soft hyphen, which may have been a minus', '2 2 0\n1 \u00ad2\n3 4\n', 'bad-token', 2, 3],
    ['a mark that reverses digits', '2 2 0\n1 \u202e12\n3 4\n', 'bad-token', 2, 3],
    ['rows after a fence', '```\n2 2 0\n1 2\n3 4\n```\n5 6\n', 'extra-rows', 5, 1],
    ['a word', '2 2 0\n1 x\n3 4\n', 'bad-token', 2, 3],
    ['a lone minus', '2 2 0\n1 - 2\n3 4\n', 'bad-token', 2, 3],
    ['an empty cell within a row', '2,3,0\n1,,3\n4,5,6\n', 'empty-cell', 2, 3],
    ['an empty cell in a row that is full without it', '2,2,0\n1,,2\n3,4\n', 'empty-cell', 2, 3],
    ['an empty cell between tabs', '2\t3\t0\n1\t\t3\n4\t5\t6\n', 'empty-cell', 2, 3],
    ['a quoted one between tabs', '"2"\t"2"\t"0"\n"1"\t""\t"2"\n"3"\t"4"\n', 'empty-cell', 2, 6],
    ['a thousands separator', '2 2 0\n1 2,000\n3 4\n', 'thousands-separator', 2, 3],
    ['one that splits a cell', '2,2,0\n1,234,5\n3,4\n', 'thousands-separator', 2, 3],
    ['one that hides a missing cell', '2,2,0\n1,050\n3,4\n', 'thousands-separator', 2, 3],
    ['a no-break space as one', '2 2 0\n1\u00a0234 5\n3 4\n', 'thousands-separator', 2, 3],
    ['one beside an empty cell, among tabs', '2\t2\t1\n1\u00a0500\t\n3\t4\n', 'thousands-separator', 2, 3],
    ['the same with the last tab trimmed', '2\t2\t1\n3\t4\n1\u202f500', 'thousands-separator', 3, 3],
    ['the same under a typed header', '2 2 1\n\t-1\u2007500\n3\t4\n', 'thousands-separator', 2, 5],
    ['the same with decimals', '2\t2\t1\n1\u00a0500.00\t\n3\t4\n', 'thousands-separator', 2, 3],
    ['the same in every row', '2 2 1\n1\u00a0500\t\n3\u00a0400\t\n', 'thousands-separator', 2, 3],
    ['the same with a plain space', '2\t3\t1\n7\t\t1 500\n3\t4\t5\n', 'thousands-separator', 2, 6],
    ['a short row, though the total fits', '2 3 0\n1 2\n3 4 5 6\n', 'short-row', 2, 4],
    ['a long row, though the total fits', '2 3 0\n1 2 3 4\n5 6\n', 'long-row', 2, 7],
    ['n and m swapped', '2 3 0\n1 2\n3 4\n5 6\n', 'swapped-size', 1, 1],
    ['a missing row', '3 2 0\n1 2\n3 4\n', 'missing-rows', 4, 1],
    ['an extra row', '2 2 0\n1 2\n3 4\n5 6\n', 'extra-rows', 4, 1],
    ['a toll just out of range', '2 2 0\n1 2\n3 -1000001\n', 'toll-out-of-range', 3, 3],
    ['a toll that wraps round 32 bits', '2 2 0\n1 4294967297\n3 4\n', 'toll-out-of-range', 2, 3],
    ['a toll of 400 digits', `2 2 0\n1 ${'9'.repeat(400)}\n3 4\n`, 'toll-out-of-range', 2, 3],
    ['an empty file', '', 'empty-file', 1, 1],
    ['a blank file', '\ufeff \r\n\n', 'empty-file', 1, 1],
    ['an answer with a table', '3\n0 0 0\n0 1 0\n0 0 0\n', 'answer-file', 1, 1],
    ['an answer with k alone', '3\n', 'answer-file', 1, 1],
    ['a header without q', '2 2\n1 2\n3 4\n', 'bad-header', 1, 1],
    ['q = 2', '2 2 2\n1 2\n3 4\n', 'bad-header', 1, 5],
    ['a mistyped header above a row that could pass for one', '3 x 1\n2 3 1\n1 2 3\n4 5 6\n', 'bad-token', 1, 3],
    ['n = 1', '1 2 0\n1 2\n', 'size-out-of-range', 1, 1],
    ['a gzip file', gzipSync(CLEAN), 'not-text', 1, 1],
    ['a zip archive', 'PK\x03\x04\x14\0\0\0a.in', 'not-text', 1, 1],
  ])('%s', (_, file, code, line, column) => {
    expect(refusal(file)).toMatchObject({ code, line, column });
  });

  test('with what was found and what was expected', () => {
    expect(refusal('2 3 0\n1 2 3\n4 5\n')).toMatchObject({
      message: 'line 3, column 4: short row: found 2 tolls, expected m = 3',
      found: '2 tolls',
      expected: 'm = 3',
    });
    expect(refusal('PK\x03\x04\x14\0[Content_Types].xml').message).toMatch(/workbook.*CSV/);
    expect(refusal('2 2 0\n1 1.23E+05\n3 4\n').message).toMatch(/may have been rounded/);
    expect(refusal('version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12\n').message).toMatch(
      /Git LFS pointer.*git lfs pull/,
    );
    expect(refusal(gzipSync(CLEAN)).message).toMatch(/gzip.*unpack/);
  });

  test('quoting little, and no control character', () => {
    const { message } = refusal(`2 2 0\n1 \x1b[2J\u202e${'x'.repeat(1e6)}\n3 4\n`);
    expect(message).toContain('"\\u{1b}[2J\\u{202e}xxx');
    expect(message.length).toBeLessThan(160);
  });
});

describe('limits come before memory', () => {
  const noMemory = new Proxy(new Arena(), { get: () => () => expect.unreachable('memory was set aside') });
  test.each([
    ['a billion cells', '40000 25000 1\n1 2\n', 'size-out-of-range'],
    ['one cell too many', '3000001 2 1\n', 'size-out-of-range'],
    ['one endless token', '7'.repeat(5e6), 'size-out-of-range'],
    ['a file over 64 MiB', Buffer.alloc(64 * 2 ** 20 + 1, ' '), 'file-too-large'],
  ])('%s', (_, file, code) => {
    expect(refusal(file, noMemory).code).toBe(code);
  });

  test('3,000,000 cells are allowed in the most extreme shapes', () => {
    expect(readInput(bytes(`1500000 2 0\n${'1 2\n'.repeat(1_500_000)}`)).grid.hours).toBe(1_500_000);
    expect(readInput(bytes(`2 1500000 0\n${`${'1 '.repeat(1_500_000)}\n`.repeat(2)}`)).grid.gates).toBe(1_500_000);
  });
});

describe('under seeded mutations', () => {
  const piece = fc.oneof(
    fc.constantFrom(...'0123456789- \n\r\t,;."+e\0\x1a\u2212\u00a0\ufeff', '1000000', '000').map(bytes),
    fc.uint8Array({ maxLength: 3 }),
  );
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(999)), fc.nat(3), piece), { minLength: 1, maxLength: 3 });
  const mutate = (start, changes) =>
    changes.reduce((file, [where, cut, insert]) => {
      const at = where % (file.length + 1);
      return Buffer.concat([file.subarray(0, at), insert, file.subarray(at + cut)]);
    }, start);

  test('any file gives a grid within the limits, or the typed error', async () => {
    const property = fc.property(fc.constantFrom(...Object.values(FORMS)), edits, (start, changes) => {
      try {
        const { grid } = readInput(mutate(start, changes));
        expect(grid.tolls.every((toll) => Number.isInteger(toll) && Math.abs(toll) <= 1e6)).toBe(true);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^line [1-9]\d*, column [1-9]\d*: \P{C}{1,400}$/u);
      }
    });
    await fc.assert(property, { numRuns: runs(20_000) });
  });

  test('the fast path never reads what the general reader would not', async () => {
    const starts = fc.constantFrom(CLEAN, `\ufeff${CLEAN.replaceAll(' ', '\t')}\n`);
    const property = fc.property(starts, edits, (start, changes) => {
      const file = mutate(bytes(start), changes);
      const fast = readClean(file, new Arena());
      if (fast) expect(readAnyForm(file, new Arena())).toEqual(fast);
    });
    await fc.assert(property, { numRuns: runs(20_000) });
  });

  test('a grid that is read holds exactly the numbers in the file', async () => {
    const property = fc.property(edits, (changes) => {
      const file = mutate(bytes(CLEAN), changes);
      let input: ReturnType<typeof readInput>;
      try {
        input = readInput(file);
      } catch {
        return;
      }
      const spelled = file.toString().replaceAll('\u2212', '-').replaceAll('\ufeff', '');
      const numbers = spelled.match(/-?\d+(\.\d*)?(e[-+]?\d+)?/gi).map((number) => Number(number) + 0);
      const read = [input.grid.hours, input.grid.gates, input.q, ...input.grid.tolls];
      // Anything before them was a title.
      expect(numbers.slice(-read.length)).toEqual(read);
    });
    await fc.assert(property, { numRuns: runs(20_000) });
  });
});
