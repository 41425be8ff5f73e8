import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkBytes, generateBytes, solveBytes } from '../../src/index.ts';
import { anyRows, bytes, CASES, caseFile, text } from '../support/grids.ts';
import { inputText, parseText, plainF, tableText } from '../support/plain.ts';

const answerOf = (table) => bytes(`${table[0].length}\n${tableText(table)}`);
const EXAMPLE = caseFile('example-1.in');

test.each(Object.keys(CASES))("the jury's answer to %s is accepted", (name) => {
  const answer = caseFile(`${name}.out`);
  expect(checkBytes(caseFile(`${name}.in`), answer, answer).verdict).toBe('accepted');
});

test('verdicts on mutated answers are those of the plain table of f', async () => {
  // Moving toll within a row keeps the diagonal of f, so that the arcs have to tell.
  const move = fc.tuple(fc.noBias(fc.nat(99)), fc.noBias(fc.nat(99)), fc.nat(99), fc.integer({ min: -3, max: 3 }));
  const seen = { accepted: 0, wrong: 0 };
  const property = fc.property(anyRows(9), fc.array(move, { minLength: 1, maxLength: 3 }), (rows, moves) => {
    const input = bytes(inputText(rows));
    const table = parseText(solveBytes(input)).rows;
    for (const [hour, from, to, amount] of moves) {
      const row = table[hour % table.length];
      row[from % row.length] -= amount;
      if (to > 10) row[to % row.length] += amount;
    }
    const [expected, found] = [plainF(rows), plainF(table)];
    const { verdict, message } = checkBytes(input, answerOf(table));
    seen[verdict]++;
    expect(verdict).toBe(String(expected) === String(found) ? 'accepted' : 'wrong');
    if (verdict === 'accepted') return;
    const [i, j, inInput, inTable] = message.match(/-?\d+/g).map(Number);
    expect([inInput, inTable]).toEqual([expected[i - 1][j - 1], found[i - 1][j - 1]]);
    expect(inInput).not.toBe(inTable);
  });
  await fc.assert(property, { numRuns: 4000 });
  expect(Math.min(seen.accepted, seen.wrong)).toBeGreaterThan(200);
});

test('one wrong trip among 450 million is found', () => {
  const flat = Array.from({ length: 30_000 }, () => [0, 0, 0]);
  const input = bytes(inputText(flat.with(5, [0, 1, 0])));
  const table = parseText(solveBytes(input)).rows;
  table[20_000][1]++;
  expect(checkBytes(input, answerOf(table)).message).toBe(
    "the cheapest trip from the first gate in hour 20001 to the last gate in hour 20001 costs 0 in the input, but 1 in the output's table",
  );
});

test('tolls may reach 10^12, and no further', () => {
  const shifted = (amount) => answerOf([0, 1, 0].map((toll) => [amount, toll, -amount]));
  expect(checkBytes(EXAMPLE, shifted(1e12)).verdict).toBe('accepted');
  expect(checkBytes(EXAMPLE, shifted(1e12 + 1))).toEqual({ verdict: 'wrong', message: expect.stringMatching(/range/) });
});

test('our own answer is accepted on the longest road, where a trip costs over 10^12', () => {
  const input = bytes(`2 1500000 1\n${'1000000 '.repeat(1_500_000)}\n${'-1000000 '.repeat(1_500_000)}\n`);
  expect(checkBytes(input, solveBytes(input)).verdict).toBe('accepted');
});

test.each([
  ['CRLF and spare blanks', '3 \r\n0  0 0\r\n0 1 0\r\n0 0 0\r\n\r\n', 'accepted'],
  ['the same f with one gate too many', '4\n0 0 0 0\n0 1 0 0\n0 0 0 0\n', 'wrong'],
  ['too small a k', '2\n0 0\n0 1\n0 0\n', 'wrong'],
  ['a huge k', '99999999999\n', 'wrong'],
  ['nothing', '', 'malformed'],
  ['no table', '3\n', 'malformed'],
  ['a missing row', '3\n0 0 0\n0 1 0\n', 'malformed'],
  ['an extra row', '3\n0 0 0\n0 1 0\n0 0 0\n0 0 0\n', 'malformed'],
  ['a toll of 400 digits', `3\n0 0 0\n0 ${'9'.repeat(400)} 0\n0 0 0\n`, 'wrong'],
  ['commas', '3\n0,0,0\n0,1,0\n0,0,0\n', 'malformed'],
  ['a title', 'Output 1\n3\n0 0 0\n0 1 0\n0 0 0\n', 'malformed'],
  ...['1.0', '+1', '01', '-01', '1e0', 'NaN', '0x1', '-', '--1', '1-', '1/', '1:', '\u22121', '\u0661', '\uff11'].map(
    (one) => [one, `3\n0 0 0\n0 ${one} 0\n0 0 0\n`, 'malformed'],
  ),
  ['-0', '3\n-0 0 0\n0 1 0\n0 0 0\n', 'malformed'],
])('an output with %s', (_, output, verdict) => {
  expect(checkBytes(EXAMPLE, bytes(output)).verdict).toBe(verdict);
});

test('any blanks may stand between the numbers', async () => {
  const input = generateBytes({ family: 'dense', n: 5, m: 5 });
  const tokens = text(solveBytes(input)).trim().split(/\s/);
  const gap = fc.string({ unit: fc.constantFrom(...' \t\r\n'), minLength: 1, maxLength: 3 });
  const property = fc.property(fc.array(gap, { minLength: tokens.length, maxLength: tokens.length }), (gaps) => {
    const output = tokens.map((token, at) => gaps[at] + token).join('');
    expect(checkBytes(input, bytes(output)).verdict).toBe('accepted');
  });
  await fc.assert(property, { numRuns: 300 });
});

const RIGHT = text(caseFile('example-1.out'));

test.each([
  ['on one line', RIGHT.replaceAll('\n', ' ')],
  ['with a number a line', RIGHT.replaceAll(' ', '\n')],
  ["with k on the first row's line", RIGHT.replace('\n', ' ')],
  ['with a byte-order mark', `\ufeff${RIGHT}`],
  ['in UTF-16', Buffer.from(`\ufeff${RIGHT}`, 'utf16le')],
  ['with a final Ctrl-Z', `${RIGHT}\x1a`],
  ['with wide blanks', RIGHT.replaceAll(' ', '\u00a0\u2000\u200a\u202f\u3000')],
])('a right answer %s is accepted', (_, output) => {
  expect(checkBytes(EXAMPLE, Buffer.from(output)).verdict).toBe('accepted');
});

test.each([
  ['3 0 0 0 0 0 x', /^line 1, column 13: .*found "x", expected the toll of gate 3 in hour 2/],
  ['3\r\n0 0 0\r0\u00a0\u017c', /^line 3, column 3: .*found "\u017c", expected the toll of gate 2 in hour 2/],
  [
    '3\n0 0 0\n0 1 0\n-1000000000001',
    /^line 4, column 1: toll out of range: .* gate 1 in hour 3, from -1000000000000 /,
  ],
  [Buffer.from('3', 'utf16le').swap16(), /save the file as UTF-8$/],
  [Buffer.from('3\n0\xa00', 'latin1'), /^line 2, column 1: .*save the file as UTF-8$/],
  ['3\n0 0 0\n0', /found the end of the file, expected the toll of gate 2 in hour 2$/],
  [`${RIGHT}7`, /^line 5, column 1: .*found "7", expected the end of the file after gate 3 in hour 3$/],
])('the refusal of %j names the place, the hour and the gate', (output, message) => {
  expect(checkBytes(EXAMPLE, bytes(output)).message).toMatch(message);
});

test('an output over 64 MiB is malformed, even if it is only padded', () => {
  const output = Buffer.alloc(64 * 2 ** 20 + 1, ' ').fill(RIGHT, 0, RIGHT.length);
  expect(checkBytes(EXAMPLE, output).message).toMatch(/too large/);
});

test.each(['', ' \r\n', '\ufeff'])("the jury's answer %j counts as none", (answer) => {
  const verdicts = [RIGHT, '4\n', ''].map((output) => checkBytes(EXAMPLE, bytes(output), bytes(answer)).verdict);
  expect(verdicts).toEqual(['accepted', 'wrong', 'malformed']);
});

test('with q = 0 the output is k and nothing more', () => {
  const verdicts = ['3', '4\n', '3\n0 0 0\n'].map(
    (output) => checkBytes(caseFile('example-2.in'), bytes(output)).verdict,
  );
  expect(verdicts).toEqual(['accepted', 'wrong', 'malformed']);
});

test("a bad input or jury's answer is a fault, whatever the output", () => {
  const right = caseFile('example-1.out');
  expect(checkBytes(bytes('3 6 1\n'), right).verdict).toBe('fault');
  expect(checkBytes(EXAMPLE, right, bytes('4\n')).verdict).toBe('fault');
});

test('junk is refused in one printable line', async () => {
  const input = generateBytes({ family: 'dense', n: 6, m: 6 });
  const start = solveBytes(input);
  const property = fc.property(fc.nat(start.length - 12), fc.uint8Array(), (keep, junk) => {
    const { verdict, message } = checkBytes(input, Buffer.concat([start.subarray(0, keep), junk]));
    expect(['wrong', 'malformed']).toContain(verdict);
    expect(message).toMatch(/^\P{C}+$/u);
  });
  await fc.assert(property, { numRuns: 2000 });
});
