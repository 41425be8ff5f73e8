/** Folders of tests and outputs, each with the arguments of a call to `check`. */
import { symlinkSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { PACKERS, zipOf } from '../support/archives.ts';
import { folderWith } from '../support/command.ts';
import { caseFile } from '../support/grids.ts';
import { TEST_SETS } from '../support/test-sets.ts';

export const [Q1, Q0, TABLE] = ['example-1.in', 'example-2.in', 'example-1.out'].map(caseFile);
export const [RIGHT, WRONG] = ['3\n', '4\n'];

/** Files with the same contents, from names with spaces between them. */
export const all = (names, data) => Object.fromEntries(names.split(' ').map((name) => [name, data]));
export const below = (top, files) =>
  Object.fromEntries(Object.entries(files).map(([name, data]) => [`${top}/${name}`, data]));

/** `{ target }` stands for a link. */
export function layOut(files) {
  const folder = folderWith();
  for (const [name, data] of Object.entries(files)) {
    if (data.target) symlinkSync(data.target, folder.path(name));
    else folder.write(name, data);
  }
  return folder;
}

export const NAMINGS = [
  ['#.in', '#.out'],
  ['#.in', '#.ans'],
  ['#.in', '#.sol'],
  ['#.in', '#.txt'],
  ['#.in', '#.diff'],
  ['#.in', '#.in.out'],
  ['#.in', '#.in'],
  ['0#', '0#.a'],
  ['0#', '0#'],
  ['input#.txt', 'output#.txt'],
  ['test#.txt', 'answer#.txt'],
  ['input/input#.txt', 'output/output#.txt'],
  ['sampleInput_#.txt', 'sample_output_#.txt'],
  ['in/x#.txt', 'out/x#.txt'],
  ['in/aut#a.in', 'out/aut#a.out'],
  ['task.in.#', 'task.out.#'],
  ['task.i#', 'task.o#'],
  ['AUT#.IN', 'AUT#.OUT'],
  ['AUT#.IN', 'aut#.out'],
  ['I.#', 'O.#'],
  ['#.in.gz', '#.out.gz'],
  ['#.in.gz', '#.out'],
  ['a#.txt', 'a#.txt.ans'],
  ['a#.csv', 'a#.out'],
  ['out-of-range#.in', 'out-of-range#.out'],
  ['test#/input.txt', 'test#/output.txt'],
  ['test#/input.txt', 'test#.out'],
  ['test#/in#.txt', 'test#/out#.txt'],
  ['package/data/secret/#.in', '#.out'],
  ['package/secret/#.in', 'alice/run/secret/#.out'],
  ['dane/0#', 'wyniki/0#'],
  ['aut/dane/0#', 'aut/wyniki/0#'],
  ['in/in0#.txt', 'out/in0#.txt'],
  ['żółw#.in', 'żółw#.out'.normalize('NFD')],
];

const stored = (name, data) => [name, name.endsWith('.gz') ? gzipSync(data) : data];
const numbered = (naming, numbers, data) =>
  Object.fromEntries(numbers.map((number) => stored(naming.replaceAll('#', number), data)));
const apart = (inputs, outputs) => ['t o', { ...below('t', inputs), ...below('o', outputs) }];

const PACKAGE = await zipOf({ 'p/data/1.in': Q1, 'p/data/1.ans': TABLE, 'p/data/2.in': Q0, 'p/data/2.ans': '9\n' });
const BOTH = { 't/1.in': Q0, 't/1.out': RIGHT, 't/1.ans': WRONG };
const LINKED = {
  ...all('t/1.in t/2.in', Q0),
  ...all('t/1.out t/2.out o/2.out', RIGHT),
  'o/1.out': { target: '../t/1.out' },
  link: { target: 't' },
};

export const LAYOUTS = Object.fromEntries([
  ...Object.entries(TEST_SETS).map(([name, files]) => [name, ['t t', below('t', files)]]),
  ...NAMINGS.flatMap(([input, output]) => {
    const [inputs, outputs] = [numbered(input, [1, 2, 11], Q0), (...made) => numbered(output, ...made)];
    return [
      [`${input} and ${output}, whole`, apart(inputs, outputs([1, 2, 11], RIGHT))],
      [`${input} and ${output}, flawed`, apart(inputs, { ...outputs([1, 3], RIGHT), ...outputs([11], WRONG) })],
    ];
  }),
  ...[
    ['two outputs for one input', '1.in 2.in', '1.out 1.ans 2.out'],
    ['one flat output for two inputs', 'sample/1.in secret/g/1.in', '1.out'],
    ['flat outputs for two groups', 'sample/a.in secret/b.in', 'a.out b.out'],
    ['groups with namings of their own', 'sample/1.in secret/1.in', 'sample/1.ans secret/1.out'],
    ['groups with folders of their own', 'a/in/1.in b/in/1.in', 'a/out/1.out b/out/1.out'],
    ['groups in another case', 'Sample/1.in Secret/1.in', 'sample/1.out secret/1.out'],
    ['the outputs of two people', '1.in', 'alice/1.out bob/1.out'],
    ['a folder that tells them apart', 'data/sample/1.in data/secret/1.in', 'secret/1.out'],
    ['an output of another group', 'secret/1.in secret/2.in', 'sample/1.out secret/2.out'],
    ['an output beside its input, and one further off', '1.in', 'old/1.out 1.out'],
    ['a file that is called an answer, and one that is not', '1.in', '1.txt 1.out'],
    ['letters that name a test', 'aut1a.in aut1i.in aut1o.in', 'aut1o.out aut1.out'],
    ['numbers that only look alike', '1-1.in 01.in', '11.out 1.out'],
    ['tests that are called like answers', '1.in ok.in max_ans.in', '1.out ok.out max_ans.out'],
    ['what solve writes', '1.in big.txt 01', '1.out big.txt.ans 01.ans'],
    ['an unknown extension alone', '1.in 2.in', '1.err'],
    ['an unknown extension and a known one', '1.in 2.in', '1.err 2.out'],
    ['backups and litter', '1.in', '1.out.stale 1.out.2.stale 1.out~ __MACOSX/1.out .1.out'],
  ].map(([name, inputs, outputs]) => [name, apart(all(inputs, Q0), all(outputs, RIGHT))]),
  ...[
    ['the same bytes', RIGHT, RIGHT],
    ['other bytes that are right too', RIGHT, '3\r\n'],
    ['two wrong answers', WRONG, '5\n'],
    ['a right answer and a wrong one', RIGHT, WRONG],
    ['a wrong answer and a right one', WRONG, RIGHT],
  ].map(([name, one, other]) => [
    `two outputs with ${name}`,
    ['p p', { 'p/09': Q0, 'p/09.a': one, 'p/09.ans': other }],
  ]),
  ...Object.entries({
    'every verdict': apart(
      { ...all('1.in 4.in', Q1), ...all('2.in 3.in 5.in', Q0), '6.in': '2 2 0\n1\n' },
      { '1.out': TABLE, '2.out': WRONG, '3.out': 'three', '4.out.stale': TABLE, '5.out': RIGHT },
    ),
    'copies of the input': apart({ '1.in': Q0 }, all('1.in 1', Q0)),
    'sources and notes': apart({ '1.in': Q0 }, all('1.cpp 1.desc 1.in.report.json', 'text')),
    'logs beside the outputs': apart({ '1.in': Q0 }, { 'out/1.out': RIGHT, ...all('out/1.log logs/1.txt', 'done') }),
    'times beside the outputs': apart({ '1.in': Q0 }, { '1.txt': RIGHT, '1.time': '120\n' }),
    'outputs that are all empty': apart(all('1.in 2.in', Q0), all('1.txt 2.txt', '')),
    'one output that is packed': apart(all('1.in 2.in', Q0), { '1.out': RIGHT, '2.out.gz': gzipSync(RIGHT) }),
    'packed bytes under a plain name': apart(
      { '1.in.gz': gzipSync(Q0), '2.in': Q0 },
      all('1.out.gz 2.out', gzipSync(RIGHT)),
    ),
    'one folder, less .ans': ['t ./t --exclude *.ans', BOTH],
    'one folder, less .out': ['t ./t --exclude *.out', BOTH],
    'one folder, less both': ['t ./t --exclude *.ans --exclude *.out', BOTH],
    'a zip against a tar': [
      'p.zip o.tgz',
      { 'p.zip': PACKAGE, 'o.tgz': await PACKERS['tar.gz']({ 'alice/2.out': RIGHT, 'alice/1.out': TABLE }) },
    ],
    'a zip against itself': ['p.zip p.zip', { 'p.zip': PACKAGE }],
    'a damaged zip': ['t o.zip', { 't/1.in': Q0, 'o.zip': 'PK\x03\x04 and no more' }],
    "a link to the jury's file": ['t .', LINKED],
    'a link to the tests': ['link o', LINKED],
    'a link to the tests, against them': ['link t', LINKED],
    'the answer to a test that is left out': [
      'p p --include secret',
      { ...all('p/sample/1.in p/secret/1.in', Q0), 'p/sample/1.ans': RIGHT },
    ],
  }),
]);
