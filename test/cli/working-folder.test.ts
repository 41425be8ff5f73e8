/** Folders that people work in: installed packages, and clutter that no rule knows. */
import { symlinkSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { PACKERS, zipOf } from '../support/archives.ts';
import { folderWith } from '../support/command.ts';
import { inProcess } from '../support/in-process.ts';
import { below, IN, OUT } from '../support/test-sets.ts';

const TESTS = { 'tests/1.in': IN, 'tests/2.in': IN, 'tests/3.in': IN };
const WHOLE = { '1.out': OUT, '2.out': OUT, '3.out': OUT };
const OTHER = '2 2 0\n1 2\n3 4\n';
const linesOf = (text) => text.split('\n').filter(Boolean);
const call = ({ cwd }, line, ...more) => inProcess([...line.split(' '), ...more], { cwd });

describe('installed packages', () => {
  const FOLDERS = ['node_modules', 'src/__pycache__', 'venv/lib/python3.12/site-packages'];
  const HELD = { 'a/__init__.py': '', 'b/1.out': '7\n', 'c/9.in': OTHER, 'd.zip': 'PK\x03\x04' };
  const PACKAGES = Object.assign({}, ...FOLDERS.map((name) => below(name, HELD)));

  test.each(['check tests .', 'solve . --out answers', 'validate .'])('change nothing in "%s"', async (line) => {
    using tidy = folderWith({ ...TESTS, ...WHOLE });
    using used = folderWith({ ...TESTS, ...WHOLE, ...PACKAGES });
    const { stderr, ...rest } = await call(used, line);
    expect({ ...rest, stderr: stderr.replace(' and 3 folders', '') }).toEqual(await call(tidy, line));
    expect(rest.code).toBe(0);
  });

  test('are not entered, and a dry run shows that', async () => {
    using folder = folderWith({ ...TESTS, ...PACKAGES });
    const { stdout } = await call(folder, 'solve . --dry-run');
    const shown = linesOf(stdout).filter((each) => FOLDERS.some((name) => each.includes(name)));
    expect(shown.map((each) => each.slice(7))).toEqual(FOLDERS.map((name) => `${name}/: installed packages`));
  });

  test.each(Object.keys(PACKERS))('are left out of a %s, as a hidden folder is, whatever the glob', async (kind) => {
    using folder = folderWith({ [`a.${kind}`]: await PACKERS[kind]({ ...TESTS, ...PACKAGES, '.git/4.in': OTHER }) });
    for (const globs of [[], ['--include', '*.in']]) {
      expect(await call(folder, `solve a.${kind} --out answers`, ...globs)).toEqual({
        code: 0,
        stdout: 'Solved 3 of 3 files into answers\n',
        stderr: 'Left out 13 files; --dry-run says which, and why.\n',
      });
    }
    const { stdout } = await call(folder, `solve a.${kind} --dry-run`);
    expect(stdout).toContain(`leave  a.${kind}/node_modules/c/9.in: installed packages`);
  });

  test('cost no student a mark', async () => {
    using folder = folderWith({
      ...TESTS,
      ...below('tests', PACKAGES),
      ...below('ann', { ...WHOLE, ...PACKAGES }),
      'cat/hw.zip': await zipOf({ ...WHOLE, ...PACKAGES }),
    });
    const { code, stdout, stderr } = await call(folder, 'check tests ann cat --open-archives');
    expect([code, stderr, stdout.match(/3 of 3/g).length]).toEqual([0, '', 2]);
  });

  test('may hold a test set or outputs that the user names, and a folder of a like name is read', async () => {
    using folder = folderWith({
      ...below('node_modules/set', TESTS),
      ...below('site-packages', WHOLE),
      ...below('mine/my_node_modules', WHOLE),
    });
    const { code, stdout } = await call(folder, 'check node_modules/set/tests site-packages mine');
    expect([code, stdout.match(/3 of 3/g).length]).toEqual([0, 2]);
  });
});

describe('clutter that no rule knows', async () => {
  /** Names with no digit, so that only their folder is named after an input. */
  const WORDS = Array.from({ length: 110 }, (_, at) => `x${String(at).replace(/\d/g, (digit) => 'bcdfghjklm'[digit])}`);
  const each = (naming, data) => Object.fromEntries(WORDS.map((word) => [naming.replaceAll('#', word), data]));
  const clutter = {
    ...each('third_party/v2/#.txt', 'Some text.\n'),
    ...each('old/#/2.out', OUT),
    ...each('#.out', OUT),
    ...each('#.zip', await zipOf({ 'a.txt': '' })),
    ...each('#.7z', Buffer.from('377abcaf271c0004', 'hex')),
  };
  const folder = folderWith({
    ...TESTS,
    ...below('me', { ...WHOLE, ...clutter }),
    ...below('ann', WHOLE),
    ...each('#/notes.md', 'Some text.\n'),
  });
  for (const word of WORDS) symlinkSync('nowhere', folder.path(`me/${word}.cpp`));
  afterAll(() => folder[Symbol.dispose]());

  test.each([
    'check tests me',
    'check tests me --pair *.in=*.out',
    'check tests me ann',
    'check me ann',
    'solve me tests --out answers',
    'validate me tests',
  ])('keeps "%s" to a screen', async (line) => {
    const { stdout, stderr } = await call(folder, line);
    const lines = linesOf(stdout + stderr);
    expect(lines.length).toBeLessThan(24);
    expect(Math.max(...lines.map(({ length }) => length))).toBeLessThan(600);
  });

  test('is counted where it may hide inputs, and a dry run has all of it', async () => {
    expect((await call(folder, 'validate me tests')).stderr).toContain('Left out 217 more that may hide inputs');
    expect((await call(folder, 'validate me tests --dry-run')).stderr.match(/ --exclude /g)).toHaveLength(220);
  });

  test('is counted among the paths that hold no input', async () => {
    for (const paths of [WORDS, ['tests', ...WORDS]]) {
      expect((await call(folder, 'validate', ...paths)).stderr).toContain('no input file in xb, xc, xd and 107 more');
    }
  });

  test('is counted among the cases that failed', async () => {
    using five = folderWith({ ...TESTS, 'tests/4.in': IN, 'tests/5.in': IN });
    const { stdout } = await call(five, 'test tests -- true');
    expect(stdout).toMatch(/\nFailed: \S+, \S+, \S+ and 2 more\n$/);
  });
});
