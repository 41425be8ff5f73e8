/** Made-up classes, on three tests. */
import { tarOf, zipOf } from '../support/archives.ts';
import { below, each, Q0, Q1, RIGHT, TABLE, WRONG } from './layouts.ts';

export const TESTS = { 'tests/1.in': Q1, 'tests/2.in': Q0, 'tests/3.in': Q0 };
export const WHOLE = { '1.out': TABLE, '2.out': RIGHT, '3.out': RIGHT };

const zip = await zipOf(WHOLE);

/** The class at the top of docs/class.md, but for the empty folder `out/dan`. */
export const MANUALS_CLASS = {
  ...TESTS,
  ...below('out/ann', WHOLE),
  ...below('out/bob', { ...WHOLE, '2.out': WRONG }),
  ...below('out/cat', { '2.out': RIGHT, '3.out': RIGHT }),
  'out/eve.zip': zip,
  'out/fay.zip': zip.subarray(0, zip.length - 30),
  ...below('out/gus', { ...WHOLE, '3 (1).out': WRONG }),
  ...below('out/hal', { ...WHOLE, ...each('mine/#.out', WRONG) }),
};

const PROGRAM = '\x7fELF\x02\x01\x01\0';
const SOURCE = '#include <cstdio>\nint main() {}\n';
const TWO = { '1.out': TABLE, '2.out': RIGHT };
export const VENV = {
  'venv/pyvenv.cfg': 'home = /usr/bin\n',
  'venv/bin/pip3': '#!/usr/bin/python3\n',
  'venv/bin/python3': { target: '/nowhere/python3' },
  'venv/lib/python3.11/site-packages/pip/1.txt': WRONG,
  'venv/lib64': { target: 'lib' },
};
const [first, second] = await Promise.all([WHOLE, { ...WHOLE, '2.out': WRONG }].map((files) => zipOf(files)));

/** A student's files, and their mark or why there is none: as they are, and then with `--open-archives` if that differs. */
export const STUDENTS = {
  "the jury's answers above their own": [
    { ...WHOLE, ...each('mine/#.out', WRONG) },
    /^\*.out differs from mine\/\*.out/,
  ],
  "a sample's answer in a gap": [{ ...TWO, '3_first.out': RIGHT }, /^3_first.out may be an output/],
  'a second download': [{ ...WHOLE, '3 (1).out': WRONG }, /^3 \(1\).out may be an output/],
  'a correction': [{ ...TWO, '3.out': WRONG, '3-1.out': RIGHT }, /^3-1.out may be an output/],
  'a wrong zip beside right outputs': [
    { ...WHOLE, 'final.zip': second },
    /^final.zip may hold/,
    /differs from final.zip/,
  ],
  'only a zip': [{ 'hw.zip': first }, /^hw.zip may hold outputs; add --open-archives$/, 3],
  'two zips': [
    { 'first.zip': first, 'second.zip': second },
    /may hold outputs/,
    /^first.zip\/\*.out differs from second/,
  ],
  'only a rar': [{ 'hw.rar': 'Rar!\x1a\x07\0' }, /^hw.rar may hold outputs; unpack it$/],
  'all answers in one file': [{ 'answers.txt': '1: 3\n2: 3\n3: 3\n' }, /^answers.txt may be an output; state/],
  'padded numbers': [{ '01.out': TABLE, '02.out': RIGHT, '03.out': RIGHT }, 3],
  'a zip of sources': [{ ...WHOLE, 'src.zip': await zipOf({ 'sol.cpp': SOURCE, 'v2/Makefile': 'all:\n' }) }, 3],
  'a compiled program': [{ ...TWO, 'a.out': PROGRAM, highway2: PROGRAM }, 2],
  'a stale output': [{ ...WHOLE, '3.out.stale': WRONG }, 3],
  'a venv in a tar': [{ 'hw.tar': await tarOf({ ...WHOLE, ...VENV }) }, /^hw.tar may hold outputs/, 3],
  'only source code': [{ 'sol.cpp': SOURCE }, 0],
};
