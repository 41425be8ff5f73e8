/** What users stored with format version 1. Commit c96ab83 wrote these results, the outputs file and the dense input. */
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findTarget } from '../src/batch/connect/target.ts';
import { checkBytes, generateBytes, verifyCertificate } from '../src/index.ts';
import { readReport, writeReport } from '../src/pipeline/report.ts';
import { resultOf } from '../src/pipeline/result.ts';
import { folderWith } from './support/command.ts';
import { text } from './support/grids.ts';

const V1 = join(import.meta.dirname, 'fixtures', 'v1');
const stored = (...parts) => readFileSync(join(V1, ...parts));

test.each(['set/a.in', 'b c+.txt', 'dense-12x9-seed-7.in', 'short-row.in'])('the results of %s still hold', (key) => {
  const [input, bytes] = [stored('inputs', key), stored('results', `${key}.report.json`)];
  const report = readReport(bytes);
  expect(text(writeReport(resultOf(report.input, input).report))).toBe(text(bytes));
  if (report.status === 'rejected') return;
  expect(verifyCertificate(input, report)).toEqual({ valid: true });
  expect(checkBytes(input, stored('results', report.answerKey)).verdict).toBe('accepted');
});

test('solving into the folder of its results moves nothing', async () => {
  using folder = folderWith();
  cpSync(join(V1, 'results'), folder.path('out'), { recursive: true });
  const before = folder.list('out');
  const { stdout } = await folder.highway2(['solve', join(V1, 'inputs'), '--out', 'out']);
  expect([stdout, folder.list('out')]).toEqual(['Solved 3 of 4 files into out\n', before]);
});

test('a seed gives the same bytes', () => {
  expect(text(generateBytes({ family: 'dense', n: 12, m: 9, seed: 7 }))).toBe(
    text(stored('inputs/dense-12x9-seed-7.in')),
  );
});

test('the outputs file names the same pipeline', async () => {
  expect(await findTarget({ outputs: join(V1, 'outputs.json') })).toMatchObject({
    inputBucket: 'highway2-input',
    outputBucket: 'highway2-output',
    functionName: 'highway2-local',
    endpoint: 'http://127.0.0.1:45661',
    local: true,
  });
});
