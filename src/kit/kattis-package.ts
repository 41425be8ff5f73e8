/** The suite as a problem package in the Kattis format, in the version that problemtools calls legacy. */
import { STATEMENT } from './statement.ts';
import type { SuiteCase } from './suite.ts';

export interface PackageFile {
  /** Within the package, with `/` between its parts. */
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly executable?: boolean;
}

/** Each is one file that needs nothing but Node. */
export interface Programs {
  /** `highway2`, which serves as both validators. */
  readonly command: Uint8Array;
  readonly solution: Uint8Array;
}

const TEXTS = {
  // The uuid names the problem, so it is the same for every seed.
  'problem.yaml': `name: Highway 2
uuid: e663b139-8b98-40a6-a96d-83a3ed939cbc
source: QOJ 8414, Luogu P10362
license: unknown
type: scoring
validation: custom
grading:
  show_test_data_groups: true
limits:
  memory: 1024
`,
  '.timelimit': '4\n',
  'problem_statement/problem.en.tex': STATEMENT,
  'data/testdata.yaml': 'on_reject: continue\nrange: 0 100\ngrader_flags: ignore_sample\n',
  'data/sample/testdata.yaml': 'range: 0 0\naccept_score: 0\ngrader_flags: first_error\n',
  'data/secret/testdata.yaml': 'range: 0 100\ngrader_flags: first_error accept_if_any_accepted\n',
  'data/secret/q0/testdata.yaml': half(0),
  'data/secret/q1/testdata.yaml': half(1),
};

export function* kattisPackage(suite: Iterable<SuiteCase>, { command, solution }: Programs): Generator<PackageFile> {
  for (const { name, input, answer } of suite) {
    const group = name.includes('-example-') ? 'sample' : `secret/${name.slice(-'q0'.length)}`;
    yield { name: `data/${group}/${name}.in`, bytes: input };
    yield { name: `data/${group}/${name}.ans`, bytes: answer };
  }
  for (const [name, text] of Object.entries(TEXTS)) yield textFile(name, text);
  yield* validator('input_validators/highway2', command, 'validate --protocol kattis');
  yield* validator('output_validators/highway2', command, 'check --protocol kattis --');
  yield { name: 'submissions/accepted/highway2.js', bytes: solution };
}

/** A half is worth 50 points, and only as a whole. */
function half(q: 0 | 1): string {
  return `on_reject: break\nrange: 0 50\naccept_score: 50\ngrader_flags: min\ninput_validator_flags: --q ${q}\n`;
}

/** Scripts, as problemtools limits the address space of any other program, and Node reserves more than it uses. */
function* validator(folder: string, command: Uint8Array, args: string): Generator<PackageFile> {
  const script = (name: string, line: string): PackageFile => ({
    ...textFile(`${folder}/${name}`, `#!/bin/sh\n${line}\n`),
    executable: true,
  });
  yield { name: `${folder}/cli.cjs`, bytes: command };
  yield script('build', 'exec node "$(dirname "$0")/cli.cjs" --version');
  yield script('run', `exec node "$(dirname "$0")/cli.cjs" ${args} "$@"`);
}

function textFile(name: string, text: string): PackageFile {
  return { name, bytes: new TextEncoder().encode(text) };
}
