import { mkdirSync, symlinkSync, truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { generateBytes, solveBytes } from '../../src/index.ts';
import { CLI, folderWith, highway2, run, start } from '../support/command.ts';
import { CLEAN, FORMS } from '../support/forms.ts';
import { bytes, caseFile, text } from '../support/grids.ts';
import { inProcess } from '../support/in-process.ts';

const INPUT = caseFile('staircase.in');
const ANSWER = text(caseFile('staircase.out'));
const ONE_LINE = expect.stringMatching(/^highway2: [^\n]+\n$/);

describe('the command', () => {
  test('gives its version', async () => {
    expect(await highway2(['--version'])).toEqual({ code: 0, stdout: `${manifest.version}\n`, stderr: '' });
  });

  test.each(['', 'solve', 'check', 'explain', 'gen', 'validate', 'submission', 'submit', 'status', 'retry'])(
    'has "%s --help" with examples',
    async (name) => {
      const { code, stdout } = await (name ? inProcess([name, '--help']) : highway2(['--help']));
      expect([code, stdout]).toEqual([0, expect.stringMatching(/^Usage: highway2 .*\nExamples:\n {2}highway2 /s)]);
    },
  );

  test.each([[[]], [['constructor']]])('takes %j for no command', async (args) => {
    expect(await highway2(args)).toEqual({ code: 2, stdout: '', stderr: ONE_LINE });
  });

  test.each(['solve --nope', 'solve a b', 'solve --out x', 'gen ties 1 1', 'submit a'])(
    'takes "%s" for a usage error',
    async (line) => {
      expect(await inProcess(line.split(' '))).toEqual({ code: 2, stdout: '', stderr: ONE_LINE });
    },
  );

  test.each([
    [0, 'solve a.in'],
    [0, 'solve a.in --out out'],
    [2, 'check a.in a.in'],
  ])('ends with %i on "%s" by itself, as process.exit can hang after hot code', async (code, line) => {
    using folder = folderWith({ 'a.in': INPUT, 'spy.cjs': 'process.exit = () => process.reallyExit(99);' });
    const args = ['-r', './spy.cjs', CLI, ...line.split(' ')];
    expect((await run(process.execPath, args, { cwd: folder.cwd })).code).toBe(code);
  });

  test('loads no package to solve, and the library none of AWS', async () => {
    const spy = "process.on('exit', () => console.error(Object.keys(require.cache).join()))";
    using folder = folderWith({ 'spy.cjs': spy });
    const loaded = async (...args) =>
      (await run(process.execPath, ['-r', folder.path('spy.cjs'), ...args], { input: INPUT })).stderr;
    expect(await loaded(CLI, 'solve')).toMatch(/^(?!.*node_modules).*cli\.js/);
    expect(await loaded(CLI.replace('cli.js', 'index.js'))).toMatch(/^(?!.*(@aws|aws-cdk|@smithy)).*index\.js/);
  });
});

describe('solve', () => {
  test('reads a file or standard input', async () => {
    using folder = folderWith({ 'a.in': INPUT });
    const solved = { code: 0, stdout: ANSWER, stderr: '' };
    expect(await inProcess(['solve', 'a.in'], folder)).toEqual(solved);
    expect(await folder.highway2(['solve'], { input: INPUT })).toEqual(solved);
  });

  test('passes a full-size grid through pipes whole', async () => {
    const input = generateBytes({ family: 'dense', n: 547, m: 548 });
    expect((await highway2(['solve'], { input })).stdout === text(solveBytes(input))).toBe(true);
  });

  test('reads a large file, gzipped or not, and starts over on a surprise at its end', async () => {
    const input = text(generateBytes({ family: 'uniform', n: 2000, m: 30 }));
    const files = { clean: input, fenced: `${input}\`\`\`\n`, packed: gzipSync(input) };
    using folder = folderWith({ ...files, long: `${input}\n\n7\n` });
    const answer = text(solveBytes(bytes(input)));
    for (const name in files) expect((await inProcess(['solve', name], folder)).stdout === answer).toBe(true);
    expect((await inProcess(['solve', 'long'], folder)).stderr).toMatch(/line 2004, column 1: extra rows/);
  });

  test('ends quietly on a closed pipe', async () => {
    const { child, done } = start(process.execPath, [CLI, 'solve'], {
      input: generateBytes({ family: 'dense', n: 500, m: 500 }),
    });
    child.stdout.once('readable', () => child.stdout.destroy());
    expect(await done).toMatchObject({ code: 0, stderr: '' });
  });

  test('names the file and the place of a mistake, and prints no part of an answer', async () => {
    using folder = folderWith({ 'a\x1b.in': '2 2 1\n1 2\n3\n', 'huge.in': '' });
    truncateSync(folder.path('huge.in'), 2 ** 33);
    const refusal = async (args, options) => {
      const { code, stdout, stderr } = await folder.highway2(['solve', ...args], options);
      expect([code, stdout]).toEqual([1, '']);
      return stderr;
    };
    expect(await refusal(['a\x1b.in'])).toMatch(/^highway2: a\\u\{1b\}\.in: line 3, column 2: short row.*\n$/);
    expect(await refusal(['none.in'])).toBe('highway2: none.in: no such file or folder\n');
    expect(await refusal(['huge.in'])).toMatch(/too large/);
    expect(await refusal([], { input: Buffer.alloc(65 * 2 ** 20, '7') })).toMatch(/standard input: .*too large/);
  });
});

describe('solve --out', () => {
  test('names answers as the pipeline does, and goes on past a bad file', async () => {
    using folder = folderWith({
      't/a.in': INPUT,
      't/a.out': 'not an input',
      't/.hidden': '',
      't/bad.in': '1',
      't/deep/b.txt': INPUT,
      'C.IN': INPUT,
    });
    const { code, stdout, stderr } = await inProcess(['solve', 't', 'C.IN', 'none.in', '--out', 't/out'], folder);
    expect([code, stdout]).toEqual([1, 'Solved 3 of 5 files into t/out\n']);
    expect(stderr).toMatch(/^Left out 2 files;.*\nt\/bad\.in: line 1.*\nnone\.in: no such file.*\n$/);
    expect(folder.list('t/out')).toEqual(['C.IN.ans', 'a.out', 'deep/b.txt.ans']);
    expect(folder.read('t/out/deep/b.txt.ans')).toBe(ANSWER);
  });

  test('gives the same bytes for every form of a file', async () => {
    using folder = folderWith(FORMS);
    expect((await inProcess(['solve', '.', '--out', 'out'], folder)).code).toBe(0);
    const answers = folder.list('out').map((name) => folder.read(`out/${name}`));
    expect(answers).toEqual(Object.keys(FORMS).map(() => text(solveBytes(bytes(CLEAN)))));
  });

  test('sets aside the earlier answer of a file that has gone bad', async () => {
    using folder = folderWith({ 'a.in': 'bad', 'out/a.out': ANSWER });
    await inProcess(['solve', 'a.in', '--out', 'out'], folder);
    expect(folder.list('out')).toEqual(['a.out.stale']);
  });

  test.each([
    ['an answer that would replace an input', ['x/a.in', 'x/a.out', '--out', 'x'], /would replace the input/],
    ['a folder with no input', ['z', '--out', 'out'], /no input file in z/],
  ])('refuses %s before it writes', async (_, args, message) => {
    using folder = folderWith({ 'x/a.in': INPUT, 'x/a.out': INPUT, 'y/a.in': INPUT, 'z/a.out': '' });
    expect(await inProcess(['solve', ...args], folder)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(message),
    });
    expect(folder.list('.')).toHaveLength(4);
    expect(folder.read('x/a.out')).toBe(text(INPUT));
  });

  test('writes nothing through a link, and ends a loop of links', async () => {
    using folder = folderWith({ 't/a.in': INPUT, 't/sub/b.in': INPUT, 'elsewhere/keep': 'kept' });
    mkdirSync(folder.path('out'));
    symlinkSync('../elsewhere', folder.path('out/sub'));
    symlinkSync('../elsewhere/keep', folder.path('out/a.out'));
    symlinkSync('.', folder.path('t/loop'));
    expect((await inProcess(['solve', 't', '--out', 'out'], folder)).stdout).toBe('Solved 1 of 2 files into out\n');
    expect([folder.list('elsewhere'), folder.read('elsewhere/keep')]).toEqual([['keep'], 'kept']);
  });

  test('clears the draft of a run that was killed', async () => {
    using folder = folderWith({ 'a.in': INPUT, 'out/.highway2-99999999.part': '5\n0 0' });
    await inProcess(['solve', 'a.in', '--out', 'out'], folder);
    expect(folder.list('out')).toEqual(['a.out']);
  });
});
