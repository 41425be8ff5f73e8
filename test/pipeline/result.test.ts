import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { resultOf } from '../../src/pipeline/result.ts';
import { caseFile, text } from '../support/grids.ts';

const solved = (key) => resultOf({ key, etag: 'e', size: caseFile(key).length }, caseFile(key));

test('an answer that waits to be written is not changed by the jobs after it', () => {
  const names = ['staircase', 'lane-change', 'example-1', 'staircase'];
  const results = names.map((name) => solved(`${name}.in`));
  expect(results.map(({ answer }) => text(answer))).toEqual(names.map((name) => text(caseFile(`${name}.out`))));
});

describe('the report on a file that may be private', () => {
  const errorsOf = (file) =>
    [false, true].map(
      (mayBePrivate) => resultOf({ key: 'a', etag: 'e', size: 1 }, Buffer.from(file), mayBePrivate).report.error,
    );

  test.each([
    ['PASSWORD=hunter2\n', 'hunter2'],
    [gzipSync('PASSWORD=hunter2\n'), 'hunter2'],
    ['471108\n', '471108'],
    ['4111111111 1111 1\n', '4111111111'],
    ['12 34 hunter2\n', 'hunter2'],
    ['52.5200 13.4050 0\n', '52.5200'],
    ['12 34 5678\n', '5678'],
  ])('quotes nothing without a header: %#', (file, secret) => {
    const [open, withheld] = errorsOf(file);
    expect(open.message).toContain(secret);
    expect(JSON.stringify(withheld)).not.toContain(secret);
    expect(withheld).toMatchObject({ code: open.code, line: open.line, column: open.column });
  });

  test.each(['2 2 0\n1 2\n3 x\n', gzipSync('2 2 0\n1 2\n3 x\n'), '', '\0\0\0\0', gzipSync('a').subarray(0, 12)])(
    'is the usual one after a header, and on the file as a whole: %#',
    (file) => {
      const [open, withheld] = errorsOf(file);
      expect(withheld).toEqual({ ...open, code: expect.any(String) });
    },
  );
});
