import { afterAll, describe, expect, test } from 'vitest';
import { folderWith } from '../support/command.ts';
import { caseFile } from '../support/grids.ts';

const INPUT = caseFile('example-1.in');
const folder = folderWith({
  in: INPUT,
  right: caseFile('example-1.out'),
  wrong: '3\n0 0 0\n0 2 0\n0 0 0\n',
  junk: '3\nx\n',
  markup: '3\n</result>&\u00b1\x01\n',
  empty: '',
  'feedback/.keep': '',
});
const highway2 = (line, options = {}) => folder.highway2(line.split(' '), options);
afterAll(() => folder[Symbol.dispose]());

describe('check', () => {
  test.each([
    ['in right', 0, /^ok /],
    ['in wrong right', 1, /^wrong answer f\(2, 2\) is 1 in the input but 2 /],
    ['in junk', 2, /^wrong output format line 2/],
    ['in missing', 2, /^wrong output format/],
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
    ['in right right', 0, '1.0\n', /^k = 3.*\n$/],
    ['in empty right batch', 0, '1.0\n', /^k = 3.*\n$/],
    ['in right wrong', 0, '0.0\n', /^f\(2, 2\).*\n$/],
    ['in right markup', 0, '0.0\n', /^line 2[ -~]+\n$/],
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
    ['right', 'right', 42, /k = 3/],
    ['wrong', 'right', 43, /f\(2, 2\)/],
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
