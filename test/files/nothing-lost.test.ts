import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fileEntry } from '../../src/files/folder.ts';
import { OutFolder } from '../../src/files/out-folder.ts';
import { reviewResult, saveResult } from '../../src/files/results.ts';
import { checkBytes } from '../../src/index.ts';
import { writeReport } from '../../src/pipeline/report.ts';
import { resultOf } from '../../src/pipeline/result.ts';
import { md5 } from '../support/buckets.ts';
import { folderWith } from '../support/command.ts';
import { bytes, caseFile, text } from '../support/grids.ts';
import { inProcess } from '../support/in-process.ts';
import { IN, OUT } from '../support/test-sets.ts';

const OTHER = text(caseFile('lane-change.in'));
const JURY = OUT.replaceAll('\n', '\r\n');
const resultFor = (input, key = 'a.in') => resultOf({ key, etag: md5(input), size: input.length }, bytes(input));

test('after any runs and edits, no file is gone, and what stands is true', async () => {
  const name = fc.constantFrom('a', 'b');
  const place = fc.constantFrom('.out', '.out', '.out.stale', '.out.2.stale', '.in.report.json');
  const step = fc.oneof(
    fc.tuple(fc.constant('edit'), name, fc.constantFrom(IN, OTHER, `${IN}\n`, 'broken')),
    fc.tuple(fc.constant('write'), name, place, fc.boolean()),
    fc.tuple(fc.constantFrom('solve', 'submit', 'time out'), name),
  );
  const property = fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 30 }), async (steps) => {
    using folder = folderWith({ 'a.in': IN, 'b.in': OTHER });
    const held = (file) => (folder.list('.').includes(file) ? folder.read(file) : undefined);
    for (const [at, [action, stem, choice, right]] of steps.entries()) {
      const key = `${stem}.in`;
      if (action === 'edit') folder.write(key, choice);
      if (action === 'write') folder.write(stem + choice, `${right ? OUT : '7\n'}${'\n'.repeat(at + 1)}`);
      if (action === 'edit' || action === 'write') continue;

      const input = folder.read(key);
      const isRight = (answer) =>
        answer !== undefined && checkBytes(bytes(input), bytes(answer)).verdict === 'accepted';
      const [before, earlier, told] = [folder.list('.'), held(`${stem}.out`), []];
      const contents = before.map(folder.read);
      const out = new OutFolder(folder.cwd, { tell: (line) => told.push(line) });
      const file = fileEntry(folder.path(key), key);
      const result = resultFor(input, key);
      if (action === 'submit') await saveResult(out, file, result);
      else if (action === 'solve' && result.answer) await saveResult(out, file, { answer: result.answer });
      else await reviewResult(out, file);

      expect(folder.list('.').map(folder.read)).toEqual(expect.arrayContaining(contents));
      const [answer, report] = [held(`${stem}.out`), held(`${key}.report.json`)];
      if (answer !== undefined) expect(isRight(answer)).toBe(true);
      if (action === 'time out') expect(answer).toBe(isRight(earlier) ? earlier : undefined);
      else expect(answer).toBe(result.answer && text(result.answer));
      if (report?.startsWith('{')) {
        expect(report).toBe(text(writeReport(result.report)));
        expect(answer !== undefined).toBe(result.report.status === 'solved');
      }
      const backups = folder.list('.').filter((file) => file.endsWith('.stale') && !before.includes(file));
      for (const backup of backups) expect(told).toContainEqual(expect.stringContaining(` to ${backup}: `));
    }
  });
  await fc.assert(property, { numRuns: process.env.SWEEP === 'all' ? 150 : 30 });
});

test('under --overwrite, a new report takes the place of the old one, and that is said', async () => {
  using folder = folderWith({ 'a.in': IN, 'a.in.report.json': writeReport(resultFor(OTHER).report) });
  const told = [];
  const out = new OutFolder(folder.cwd, { overwrite: true, tell: (line) => told.push(line) });
  await saveResult(out, fileEntry(folder.path('a.in'), 'a.in'), resultFor(IN));
  expect(folder.list('.')).toEqual(['a.in', 'a.in.report.json', 'a.out']);
  expect(told).toEqual([expect.stringMatching(/^Removed .*a\.in\.report\.json: it differs/)]);
});

describe('solve --out', () => {
  const solve = (folder, ...more) => inProcess(['solve', 'in', '--out', 'out', ...more], folder);

  test.each([
    [JURY, 'it was right for this input too'],
    ['4\n', 'it was NOT right for this input: k is 4, but the fewest gates are 5'],
  ])("keeps the jury's answer, and says whether it was right", async (jury, remark) => {
    using folder = folderWith({ 'in/a.in': IN, 'out/a.out': jury });
    expect(await solve(folder)).toMatchObject({ code: 0, stderr: `Moved out/a.out to a.out.stale: ${remark}\n` });
    expect(folder.list('out').map((name) => folder.read(`out/${name}`))).toEqual([OUT, jury]);
  });

  test('leaves the same bytes untouched', async () => {
    using folder = folderWith({ 'in/a.in': IN, 'out/a.out': OUT });
    const before = statSync(folder.path('out/a.out'));
    expect(await solve(folder)).toMatchObject({ code: 0, stderr: '' });
    expect(statSync(folder.path('out/a.out'))).toMatchObject({ ino: before.ino, mtimeMs: before.mtimeMs });
  });

  test('keeps an older backup when the input has gone bad, also with --overwrite', async () => {
    using folder = folderWith({ 'in/a.in': 'bad', 'out/a.out': 'newer', 'out/a.out.stale': 'older' });
    expect((await solve(folder, '--overwrite')).code).toBe(1);
    expect(folder.list('out').map((name) => [name, folder.read(`out/${name}`)])).toEqual([
      ['a.out.2.stale', 'newer'],
      ['a.out.stale', 'older'],
    ]);
  });

  test('replaces with no backup under --overwrite, and says so', async () => {
    using folder = folderWith({ 'in/a.in': IN, 'out/a.out': '4\n' });
    expect((await solve(folder, '--overwrite')).stderr).toMatch(/^Replaced out\/a\.out: it was NOT right/);
    expect([folder.list('out'), folder.read('out/a.out')]).toEqual([['a.out'], OUT]);
  });

  test('keeps a report until the input is edited', async () => {
    using folder = folderWith({ 'in/a.in': IN, 'out/a.out': OUT });
    folder.write('out/a.in.report.json', writeReport(resultFor(IN).report));
    await solve(folder);
    expect(folder.list('out')).toEqual(['a.in.report.json', 'a.out']);
    folder.write('in/a.in', OTHER);
    expect((await solve(folder)).stderr).toMatch(/^Moved out\/a\.in\.report\.json to /);
    expect(folder.list('out')).toEqual(['a.in.report.json.stale', 'a.out', 'a.out.stale']);
  });

  test('keeps the report of an input that was uploaded in parts', async () => {
    const input = Buffer.concat([bytes(IN), Buffer.alloc(2 ** 23, ' ')]);
    const parts = [input.subarray(0, 2 ** 23), input.subarray(2 ** 23)].map((part) => Buffer.from(md5(part), 'hex'));
    const { report } = resultOf({ key: 'a.in', etag: `${md5(Buffer.concat(parts))}-2`, size: input.length }, bytes(IN));
    using folder = folderWith({ 'in/a.in': input, 'out/a.out': OUT, 'out/a.in.report.json': writeReport(report) });
    expect(await solve(folder)).toMatchObject({ code: 0, stderr: '' });
    expect(folder.list('out')).toEqual(['a.in.report.json', 'a.out']);
  });

  test('leaves the answer to an input that it cannot read', async () => {
    using folder = folderWith({ 'out/a.out': JURY });
    expect((await inProcess(['solve', 'a.in', '--out', 'out'], folder)).code).toBe(1);
    expect(folder.list('out')).toEqual(['a.out']);
  });

  test('says so when it makes a folder with the name of a file', async () => {
    using folder = folderWith({ 'a.in': IN });
    expect((await inProcess(['solve', 'a.in', '-o', 'b.out'], folder)).stderr).toMatch(/^Made b\.out as a folder/);
    expect(folder.read('b.out/a.out')).toBe(OUT);
  });

  test.skipIf(process.getuid?.() === 0)('names a folder that it may not write, once', async () => {
    using folder = folderWith({ 'in/a.in': IN, 'in/b.in': IN, 'out/.keep': '' });
    chmodSync(folder.path('out'), 0o500);
    const result = await solve(folder).finally(() => chmodSync(folder.path('out'), 0o700));
    expect(result).toEqual({ code: 1, stdout: '', stderr: 'highway2: cannot use the folder out: permission denied\n' });
  });

  test('ends well beside another run, with one backup of each old answer', async () => {
    const numbers = Array.from({ length: 200 }, (_, number) => `${number}`);
    using folder = folderWith(
      Object.fromEntries(
        numbers.flatMap((n) => [
          [`in/${n}.in`, IN],
          [`out/${n}.out`, n],
        ]),
      ),
    );
    const runs = await Promise.all([1, 2].map(() => folder.highway2(['solve', 'in', '--out', 'out'])));
    expect(runs.map(({ code }) => code)).toEqual([0, 0]);
    const held = folder.list('out').map((name) => folder.read(`out/${name}`));
    expect(held.sort()).toEqual(numbers.flatMap((number) => [number, OUT]).sort());
  });

  test('keeps a link as a link', async () => {
    using folder = folderWith({ 'in/a.in': IN, 'out/jury': JURY });
    symlinkSync('jury', folder.path('out/a.out'));
    await solve(folder);
    expect([lstatSync(folder.path('out/a.out.stale')).isSymbolicLink(), folder.read('out/jury')]).toEqual([true, JURY]);
  });
});

test('gen --suite keeps an input that was edited', async () => {
  const [name, generated] = ['41-example-1-q1.in', Buffer.from(caseFile('example-1.in'))];
  using folder = folderWith({ [`s/${name}`]: 'edited' });
  const { stderr } = await folder.highway2(['gen', '--suite', 's']);
  expect(stderr).toBe(`Moved s/${name} to ${name}.stale: it differs from the new one\n`);
  expect([readFileSync(folder.path(`s/${name}`)), folder.read(`s/${name}.stale`)]).toEqual([generated, 'edited']);
});

test('explain --svg keeps a file that is in the way', async () => {
  using folder = folderWith({ 'a.in': IN, 'a.svg': 'mine' });
  expect((await inProcess(['explain', 'a.in', '--svg', 'a.svg'], folder)).stderr).toMatch(/^Moved a\.svg/);
  expect([folder.read('a.svg').slice(0, 4), folder.read('a.svg.stale')]).toEqual(['<svg', 'mine']);
});
