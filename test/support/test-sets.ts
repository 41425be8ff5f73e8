/** One test, laid out as judges and olympiads publish theirs. `IN` marks the inputs. */
import { gzipSync } from 'node:zlib';
import { caseFile, text } from './grids.ts';

export const IN = text(caseFile('staircase.in'));
export const OUT = text(caseFile('staircase.out'));
export const GZIPPED_IN = gzipSync(IN);
const EXAMPLE = '2 2 0\n1 2\n3 4\n';
const CPP = '#include <cstdio>\nint main() { return 0; }\n';
const SCRIPT = '#!/bin/sh\nexit 0\n';
const PDF = '%PDF-1.7\n\0\x01';

export const TEST_SETS = {
  sinol: {
    'in/aut1a.in': IN,
    'out/aut1a.out': OUT,
    'prog/aut.cpp': CPP,
    'prog/autingen.cpp': CPP,
    'doc/autzad.pdf': PDF,
    'config.yml': 'title: Autostrada 2\n',
    'makefile.in': 'ID=aut\n',
    'README.md': `# Example\n\n\`\`\`\n${IN}\`\`\`\n`,
  },
  Kattis: {
    'data/secret/1.in': IN,
    'data/secret/1.ans': OUT,
    'data/secret/1.desc': '5 5 grid\n',
    'data/invalid_input/2.in': '1 1 1\n',
    'data/invalid_input/trailing-space.in': `${IN} `,
    'data/testdata.yaml': 'on_reject: break\n',
    'input_validators/v/run': '#!/bin/sh\n',
    'output_validators/v/build': '#!/bin/sh\n',
    'submissions/accepted/sol1.py': 'print(2)\n',
  },
  CMS: { 'input/input0.txt': IN, 'output/output0.txt': OUT, 'gen/GEN': '5 5 1\n6 6 0\n', 'task.yaml': 'name: h\n' },
  Polygon: {
    'tests/01': IN,
    'tests/01.a': OUT,
    'files/tests/validator-tests/01': '1\n',
    'statements/english/input.tex': 'The first line holds $n$.\n',
    'statements/english/example.01': EXAMPLE,
    'statements/english/example.01.a': '2\n',
    'statement-sections/english/example.01': EXAMPLE,
    'files/check.jar': 'PK\x03\x04',
    'problem.xml': '<problem/>\n',
    tags: 'dp\n',
  },
  AtCoder: { 'in/random_01.txt': IN, 'out/random_01.txt': OUT },
  'AtCoder, with one name for both': { 'in/in01.txt': IN, 'out/in01.txt': OUT },
  IOI: {
    'tests/1-01.in': IN,
    'tests/1-01.out': OUT,
    'gen/input.header': 'secret_word\n',
    'gen/data': '@subtask full\ngen 5 5 1\n',
    'subtasks/1': '1-01\n',
  },
  Hydro: { 'aut1.in': IN, 'aut1.out': OUT, 'gen_input.txt': './gen 5 5\n' },
  BAPCtools: {
    'data/secret/1.in': IN,
    'data/secret/1.ans': OUT,
    'data/secret/1.hint': '5 5 1 staircase\n',
    'data/bad/1.in': '1\n',
    'input_visualizer/run': SCRIPT,
  },
  BOCA: { 'input/A_1': IN, 'output/A_1': OUT, 'limits/c': SCRIPT, 'tests/py3': SCRIPT, 'input/README': 'Tests.\n' },
  'Code Jam': { 'subtask1/ts1_input.txt': IN, 'subtask1/ts1_output.txt': OUT },
  AOJ: { 'in1.txt': IN, 'out1.txt': OUT },
  Rime: { 'tests/00_sample.in': IN, 'tests/00_sample.diff': OUT, 'tests/TESTSET': 'cxx_generator()\n' },
  'a test and its answer': { 'test01.txt': IN, 'answer01.txt': OUT },
  'extensions in another language': { '1.vst': IN, '1.vys': OUT },
  'answers under the names of their inputs': { 'aut/tests/1.in': IN, 'aut/correct/1.in': OUT },
  'numbers that are no tests': {
    '1.dat': IN,
    '1.txt': OUT,
    'timelimit.txt': '4\n',
    'weights.txt': '10 20 70\n',
    'sizes.txt': '3 3 1\n5 5 0\n# large\n500 600 1\n',
    '1.desc': '5 5 1\n',
    'gen/GEN': '5 5 1\n',
    'gen/args.cfg': '5 5 1\n900 300 2\n',
    'gen/commented': '# one test\n5 5 1\n',
    'input_format.txt': 'n m q, and then the tolls\n',
    'output_format.txt': 'k, and then the tolls\n',
    '2.7z': '7z\xbc\xaf\0',
    TODO: '',
  },
  COCI: { 'task.in.1a': IN, 'task.out.1a': OUT },
  USACO: { 'I.1': IN, 'O.1': OUT },
  BOI: { 'task.g1-1.in': IN, 'task.g1-1.sol': OUT },
  Kilonova: { '1-task.in': IN, '1-task.ok': OUT, 'scores.txt': '1 20\n2 80\n', 'task.properties': 'time=4\n' },
  ejudge: { 'tests/001.dat': IN, 'tests/001.res': OUT, 'tests/001.inf': 'params = 1\n' },
  Themis: { 'Test01/TASK.INP': IN, 'Test01/TASK.OUT': OUT, 'Settings.cfg': 'x' },
  'camel case': { 'sampleInput2.txt': IN, 'sampleOutput2.txt': OUT, 'expected_input2.out': OUT },
  'folders in another language': { 'dane/01.txt': IN, 'wyniki/01.txt': OUT, 'tresc.txt': 'Autostrada ma 2 pasy.\n' },
  'DOS names': { 'AUT1.IN': IN, 'AUT1.OUT': OUT },
  Windows: {
    '1.in': IN,
    'Thumbs.db': '\xd0\xcf\0',
    'desktop.ini': '[.ShellClassInfo]\n',
    '1.in:Zone.Identifier': '[Z]',
  },
  macOS: { 't/1.in': IN, 't/.DS_Store': '\0\0\0', '__MACOSX/t/._1.in': '\0\x05\x16\x07' },
  editors: { '1.in': IN, '1.in~': IN, '#1.in#': IN, '1.in.bak': IN, '.1.in.swp': 'b0VIM', '1.in.orig': IN },
  'an earlier run': { '1.in': IN, '1.in.stale': IN, '1.out.2.stale': OUT, '1.in.report.json': '{}' },
  'a build beside the tests': { '1.in': IN, highway2: '\x7fELF\0\0', 'a.exe': 'MZ\0', 'md5sums.txt': 'f4a0  1.in\n' },
  gzipped: { '1.in.gz': GZIPPED_IN, '1.out.gz': gzipSync(OUT) },
};

/** The same files in the folder `top`. */
export const below = (top, files) =>
  Object.fromEntries(Object.entries(files).map(([name, data]) => [`${top}/${name}`, data]));

export const inputsOf = (files) => Object.keys(files).filter((name) => isInput(name, files[name]));

function isInput(name, data) {
  return data === GZIPPED_IN || (data === IN && !/~|#|bak|orig|stale/.test(name));
}
