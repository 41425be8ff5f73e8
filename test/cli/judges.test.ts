/** The checker, the validator and the package, called as each judge calls them. */
import { spawnSync } from 'node:child_process';
import { readFileSync, renameSync, statSync, symlinkSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { CLI, folderWith, run } from '../support/command.ts';
import { caseFile } from '../support/grids.ts';
import { inProcess } from '../support/in-process.ts';
import { codeBlocks } from '../support/manual.ts';

const INPUT = caseFile('example-1.in');
const folder = folderWith({
  in: INPUT,
  right: caseFile('example-1.out'),
  wrong: '3\n0 0 0\n0 2 0\n0 0 0\n',
  junk: '3\nx\n',
  markup: '3\n</result>&\u00b1\x01\n',
  empty: '',
  q0: caseFile('example-2.in'),
  seven: '7\n',
  cut: INPUT.subarray(0, -4),
  packed: gzipSync(caseFile('example-1.out')),
  'feedback/.keep': '',
});
/** Only a process of its own can be given a standard input. */
const highway2 = (line, options) =>
  options ? folder.highway2(line.split(' '), options) : inProcess(line.split(' '), folder);
afterAll(() => folder[Symbol.dispose]());

describe('check', () => {
  test.each([
    ['in right', 0, /^ok /],
    ['in wrong right', 1, /^wrong answer .* hour 2 to .* hour 2 costs 1 in the input, but 2 /],
    ['in junk', 2, /^wrong output format line 2/],
    ['in packed', 2, /^wrong output format .*gzip/],
    ['in missing', 2, /^wrong output format missing: no such file/],
    ['junk right', 3, /^FAIL bad input/],
    ['junk missing', 3, /^FAIL bad input/],
    ['in right wrong', 3, /^FAIL bad jury answer/],
    ['missing right', 3, /no such file/],
    ['in right empty', 0, /^ok /],
    ['--testset tests --group 2 in wrong right', 1, /^wrong answer /],
    ['in right right --protocol testlib', 0, /^ok /],
    ['in right right -appes', 3, /expected INPUT OUTPUT/],
    ['in right right result more', 3, /expected INPUT OUTPUT/],
    ['in right --typo', 3, /--typo/],
    ['in', 3, /expected INPUT OUTPUT/],
    ['--protocol other in right', 3, /no protocol/],
  ])('%s follows testlib', async (args, code, message) => {
    expect(await highway2(`check ${args}`)).toEqual({ code, stdout: '', stderr: expect.stringMatching(message) });
  });

  test.each([
    ['in right right', 0, 'accepted'],
    ['in wrong right', 1, 'wrong-answer'],
    ['in junk right', 2, 'presentation-error'],
    ['in right wrong', 3, 'fail'],
    ['missing right right', 3, 'fail'],
  ])('%s goes to a result file, in place of the one before', async (args, code, outcome) => {
    const plain = await highway2(`check ${args} result`);
    expect([plain.code, folder.read('result')]).toEqual([code, plain.stderr]);
    expect((await highway2(`check ${args} result -appes`)).code).toBe(code);
    expect(folder.read('result')).toMatch(
      new RegExp(`^<\\?xml [^>]+><result outcome = "${outcome}">[^<]+</result>\n$`),
    );
  });

  test.each([
    ['in right 2< in', 0],
    ['in wrong 2< in', 1],
    ['--protocol sinol in right 1< in 2< in', 3],
  ])('%s, with a stream that cannot be written, exits with %i', async (args, code) => {
    expect((await run('sh', ['-c', `"$0" "$1" check ${args}`, process.execPath, CLI], { cwd: folder.cwd })).code).toBe(
      code,
    );
  });

  test("a contestant's text stays text in the XML", async () => {
    await highway2('check in markup right markup.xml -APPES');
    expect(folder.read('markup.xml')).toContain('found &#34;&#60;/result&#62;&#38;&#177;\\u{1}&#34;, expected');
  });

  test.each(['in', 'right', 'junk'])('the file "%s" is not lost by standing in the place of a result', async (name) => {
    const before = folder.read(name);
    const stderr = expect.stringMatching(/RESULT_FILE/);
    expect(await highway2(`check in right right ${name}`)).toMatchObject({ code: 3, stderr });
    expect(folder.read(name)).toBe(before);
  });

  test.each([
    ['in right right', 0, '1.0\n', /^the output is right\n$/],
    ['in empty right batch', 0, '1.0\n', /^the output is right\n$/],
    ['in right wrong', 0, '0.0\n', /^the output is wrong\n$/],
    ['in right markup', 0, '0.0\n', /^the output is not in the statement's format\n$/],
    ['in wrong right', 3, '', /jury/],
    ['in right', 3, '', /expected INPUT ANSWER OUTPUT/],
  ])('%s follows CMS', async (args, code, stdout, message) => {
    const stderr = expect.stringMatching(message);
    expect(await highway2(`check --protocol cms ${args}`)).toEqual({ code, stdout, stderr });
  });

  test.each([
    ['in right right', 0, /^OK\n.+\n100\n$/],
    ['in wrong right', 0, /^WRONG\n.+\n0\n$/],
    ['in junk right', 0, /^WRONG\n.+\n0\n$/],
    ['in right wrong', 3, /^$/],
  ])('%s follows sinol', async (args, code, output) => {
    expect(await highway2(`check --protocol sinol ${args}`)).toMatchObject({
      code,
      stdout: expect.stringMatching(output),
    });
  });

  test.each([
    ['a wrong k', 'q0', 'seven', 'empty', 0],
    ['a wrong table', 'in', 'wrong', 'right', 0],
    ['a right table', 'in', 'right', 'right', 0],
    ['a bad token', 'in', 'junk', 'right', 0],
    ['too many numbers', 'q0', 'right', 'empty', 0],
    ['an echo of the input', 'in', 'in', 'right', 0],
    ['a bad input', 'cut', 'right', 'right', 3],
    ["a jury's wrong k", 'q0', 'right', 'seven', 3],
    ["a jury's wrong table", 'in', 'right', 'wrong', 3],
  ])(
    '%s tells a contestant no number and no quote, and the jury its reason',
    async (_, input, output, answer, code) => {
      const cms = await highway2(`check --protocol cms ${input} ${answer} ${output}`);
      const sinol = await highway2(`check --protocol sinol ${input} ${output} ${answer}`);
      expect([cms.code, sinol.code]).toEqual([code, code]);
      for (const message of [cms.stderr, `${sinol.stdout.split('\n')[1] ?? ''}${sinol.stderr}`]) {
        expect(message.replace('highway2', '').replace('"check INPUT ANSWER"', '')).toMatch(/^[a-z ;:'-]+\n?$/);
      }
      expect((await highway2(`check ${input} ${output} ${answer}`)).stderr).toMatch(/\d/);
    },
  );

  test.each([
    ['right', 'right', 42, /k = 3/],
    ['wrong', 'right', 43, /hour 2 to .* hour 2 /],
    ['junk', 'right', 43, /line 2/],
    ['right', 'empty', 42, /k = 3/],
    ['right', 'wrong', 3, /jury/],
  ])('%s against %s follows Kattis', async (output, answer, code, message) => {
    const result = await highway2(`check --protocol kattis in ${answer} feedback/ a_flag -x --tolerance 1`, {
      input: folder.read(output),
    });
    expect(result.code).toBe(code);
    expect(folder.read('feedback/judgemessage.txt')).toMatch(message);
  });
});

describe('validate', () => {
  const PADDED = `${INPUT}\n`;

  test('reads standard input when it is given no file', async () => {
    expect(await highway2('validate', { input: INPUT })).toEqual({ code: 0, stdout: '-: valid\n', stderr: '' });
    expect((await highway2('validate --testset tests --group 1', { input: PADDED })).code).toBe(1);
  });

  test.each([
    ['testlib --group 2 --testOverviewLogFileName log', 0, 3, ''],
    ['kattis max_n=30000 -x', 42, 43, ''],
    ['sinol aut1a.in', 0, 1, 'OK\n'],
  ])('follows %s', async (args, valid, invalid, stdout) => {
    const validate = (input) => highway2(`validate --protocol ${args}`, { input });
    expect(await validate(INPUT)).toEqual({ code: valid, stdout, stderr: '' });
    expect(await validate(PADDED)).toEqual({ code: invalid, stdout: '', stderr: expect.stringMatching(/line 5/) });
    expect((await validate(gzipSync(INPUT))).code).toBe(invalid);
  });

  test.each([
    ['--q 1 in', 0, /^$/],
    ['--q 0 in', 1, /^in: line 1, column 5: .*found q = 1, expected q = 0/],
    ['--q 2 in', 2, /--q must be 0 or 1/],
    ['--protocol cms', 2, /no protocol "cms"/],
    ['--protocol', 2, /no protocol/],
  ])('%s', async (args, code, message) => {
    expect(await highway2(`validate ${args}`)).toMatchObject({ code, stderr: expect.stringMatching(message) });
  });
});

test.each(['check in right', 'validate in', 'validate'])('%s runs from a copy of the command alone', async (args) => {
  folder.write('alone/cli.cjs', readFileSync(CLI));
  const { code } = await run(process.execPath, ['alone/cli.cjs', ...args.split(' ')], {
    cwd: folder.cwd,
    input: INPUT,
  });
  expect(code).toBe(0);
});

const python = `${spawnSync('python3', ['-c', 'import sys; print(sys.executable)']).stdout ?? ''}`.trim();

describe.runIf(python)("the manual's script", () => {
  const [script] = codeBlocks('docs/judges.md', 'python');
  beforeAll(() => {
    folder.write('bin/.keep', '');
    symlinkSync(process.execPath, folder.path('bin/node'));
    folder.write('killed.cjs', 'process.argv[2] === "--version" ? console.log(1) : process.kill(process.pid, 9)');
  });

  test.each([
    ['a wrong output', CLI, 'bin', 'sinol', 0, 'WRONG\nthe output is wrong\n0\n'],
    ['a wrong output', CLI, 'bin', 'testlib', 1, ''],
    ['a wrong path', 'nowhere.cjs', 'bin', 'sinol', 3, ''],
    ['an empty copy', './empty', 'bin', 'testlib', 3, ''],
    ['no node', CLI, 'feedback', 'sinol', 3, ''],
    ['a killed checker', 'killed.cjs', 'bin', 'sinol', 3, ''],
  ])('ends as the judge expects on %s: %#', async (_, path, bin, protocol, code, stdout) => {
    const source = script.replace('/opt/highway2/cli.cjs', path).replace('sinol', protocol);
    const options = { cwd: folder.cwd, env: { PATH: folder.path(bin) } };
    expect(await run(python, ['-c', source, 'in', 'wrong', 'right'], options)).toMatchObject({ code, stdout });
  });
});

describe('the Kattis package', () => {
  const generate = (name) => folder.highway2(['gen', '--suite', name, '--layout', 'kattis']);
  const inPackage = (program, args, input) => run(folder.path(`highway2/${program}`), args, { cwd: folder.cwd, input });
  const SAMPLE = 'highway2/data/sample/41-example-1-q1';
  beforeAll(async () => {
    expect(await generate('highway2')).toEqual({ code: 0, stdout: 'Wrote 76 cases to highway2\n', stderr: '' });
  });

  test('has the examples as samples, and a group for each half', () => {
    const ending = (group, suffix) =>
      folder.list(`highway2/data/${group}`).flatMap((name) => (name.endsWith(suffix) ? name.split('.')[0] : []));
    expect(ending('sample', '.in')).toEqual(['41-example-1-q1', '42-example-2-q0']);
    for (const group of ['secret/q0', 'secret/q1']) {
      expect(ending(group, `-${group.slice(-2)}.in`)).toHaveLength(37);
      expect(ending(group, '.ans')).toEqual(ending(group, '.in'));
    }
  });

  test('has an input validator that holds each group to its q', async () => {
    expect((await inPackage('input_validators/highway2/build', [], '')).code).toBe(0);
    const codes = ['q0', 'q1'].map(async (group) => {
      const [, flags] = folder.read(`highway2/data/secret/${group}/testdata.yaml`).match(/input_validator_flags: (.*)/);
      return (await inPackage('input_validators/highway2/run', flags.split(' '), INPUT)).code;
    });
    expect(await Promise.all(codes)).toEqual([43, 42]);
  });

  test('has an output validator that accepts its solution, and refuses a wrong table', async () => {
    const solution = folder.path('highway2/submissions/accepted/highway2.js');
    const { stdout } = await run(process.execPath, [solution], { input: folder.read(`${SAMPLE}.in`) });
    const judge = async (output) =>
      (await inPackage('output_validators/highway2/run', [`${SAMPLE}.in`, `${SAMPLE}.ans`, 'feedback/', '-h'], output))
        .code;
    expect([await judge(stdout), await judge(folder.read('wrong'))]).toEqual([42, 43]);
  });

  test('is left untouched by a second run, but for an edited file, and a name that Kattis refuses gets a warning', async () => {
    renameSync(folder.path('highway2'), folder.path('Highway-2'));
    onTestFinished(() => renameSync(folder.path('Highway-2'), folder.path('highway2')));
    const original = folder.read('Highway-2/problem.yaml');
    folder.write('Highway-2/problem.yaml', 'name: Mine\n');
    const others = folder.list('Highway-2').filter((name) => name !== 'problem.yaml');
    const stamps = () => others.map((name) => statSync(folder.path(`Highway-2/${name}`)).ctimeMs);
    const before = stamps();
    const { code, stderr } = await generate('Highway-2');
    expect([code, ...stderr.trim().split('\n').sort()]).toEqual([
      0,
      expect.stringMatching(/only a-z and 0-9/),
      expect.stringMatching(/^Moved \S+problem\.yaml to problem\.yaml\.stale/),
    ]);
    expect(stamps()).toEqual(before);
    expect(['', '.stale'].map((end) => folder.read(`Highway-2/problem.yaml${end}`))).toEqual([
      original,
      'name: Mine\n',
    ]);
  });

  test('gives no verdict if Node is missing', async () => {
    const call = [folder.path('highway2/output_validators/highway2/run'), ['in', 'right', 'feedback/']];
    expect((await run(...call, { cwd: folder.cwd, env: { PATH: '/nowhere' } })).code).toBe(127);
  });

  test.each([
    '--suite none --layout other',
    '--suite none --layout kattis --seed 4294967296',
    'ties 3 3 --layout kattis',
  ])('gen %s is a usage error, and writes nothing', async (args) => {
    expect(await highway2(`gen ${args}`)).toMatchObject({ code: 2, stdout: '' });
    expect(statSync(folder.path('none'), { throwIfNoEntry: false })).toBeUndefined();
  });
});
