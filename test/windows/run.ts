/** `npm run test:windows [-- WORD]`: a smoke test of the built command under Wine, or of the steps with that word. */
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runSteps, SKIPPED } from '../support/longer.ts';
import { missingTools, NODE_EXE, startWine, windowsPath } from './wine.ts';

const missing = missingTools();
if (missing.length > 0) {
  console.error(`Not found: ${missing.join(', ')}. This test needs Wine 8 or later (on Debian: apt-get install wine),`);
  console.error('and micromamba, which fetches Node for Windows from conda-forge.');
  process.exit(SKIPPED);
}

const ROOT = join(import.meta.dirname, '../..');
const CLI = windowsPath(join(ROOT, 'dist/cli.js'));
const EXAMPLE = readFileSync(join(ROOT, 'test/cases/example-2.in'));

const { drive, wine } = await startWine();
const cwd = join(drive, 'my contest');
const FILES = {
  'tests/in/a.in': EXAMPLE,
  'tests/in/b.in': EXAMPLE,
  'tests/in/c.in': EXAMPLE,
  'args.js': 'console.error(JSON.stringify(process.argv.slice(2))); console.log(4)',
  'three.cmd': '@echo 3\r\n',
  'args.cmd': '@node args.js %*\r\n',
  'children.cmd': '@node leave-child.cjs\r\n',
  'sol.cpp': '// sol > my.out\n',
};
for (const [name, data] of Object.entries(FILES)) {
  mkdirSync(dirname(join(cwd, name)), { recursive: true });
  writeFileSync(join(cwd, name), data);
}
copyFileSync(join(import.meta.dirname, 'leave-child.cjs'), join(cwd, 'leave-child.cjs'));
symlinkSync(NODE_EXE, join(cwd, 'sol.exe'));
spawnSync('tar', ['cf', 'set.tar', 'tests'], { cwd });

const read = (name) => readFileSync(join(cwd, name), 'utf8');
const A = 'tests\\in\\a.in';
const TEST = ['test', '--time-limit', '100'];

/** Returns both streams, once the exit code is the expected one. */
async function highway2(args, expectedCode = 0) {
  const { code, stdout, stderr } = await wine([NODE_EXE, CLI, ...args], cwd);
  assert.equal(code, expectedCode, `exit code ${code} from "${args.join(' ')}":\n${stdout}${stderr}`);
  return stdout + stderr;
}

const STEPS = {
  async 'test runs an .exe, shows its memory, and leaves no temporary file'() {
    assert.match(await highway2([...TEST, A, '--', '.\\sol.exe', '-p', '3']), /^accepted .* s +\d+ MB/);
    assert.match(await highway2([...TEST, A, '--', 'cmd', '/c', 'echo', '3']), /^accepted/);
    const { stdout } = await wine([NODE_EXE, '-p', 'fs.readdirSync(os.tmpdir()).length']);
    assert.equal(stdout, '0\n');
  },

  async 'test runs a .cmd, with its arguments as they are'() {
    assert.match(await highway2([...TEST, A, '--', '.\\three.cmd']), /^accepted/);
    const output = await highway2([...TEST, A, '--', 'args', 'a b', '*.js', 'x&y'], 1);
    assert.ok(output.includes('["a b","*.js","x&y"]'), output);
  },

  async 'test runs an interpreter, and warns of the stack once'() {
    await highway2(['submission', '--out', 'solution.js']);
    const output = await highway2([...TEST, '--include', '4[12]-*', '--include', '58-*', '--', 'node', 'solution.js']);
    assert.equal(output.match(/^accepted/gm)?.length, 3);
    assert.equal(output.match(/^On Windows/gm)?.length, 1);
  },

  async 'test refuses a source file'() {
    assert.match(await highway2([...TEST, A, '--', 'sol.cpp'], 1), /compile it/);
    assert.match(await highway2([...TEST, A, '--', '.\\args.js'], 1), /name its interpreter/);
  },

  async 'test limits memory'() {
    const hog = ['node', '-e', 'kept = Buffer.alloc(400 * 2 ** 20, 1); setTimeout(() => {}, 120_000)'];
    assert.match(await highway2([...TEST, A, '--memory-limit', '300', '--', ...hog], 1), /^memory limit/);
  },

  async 'test stops children at the time limit, when their parent ends, and when it is killed itself'() {
    const output = await highway2(['test', 'tests', '--time-limit', '15', '--', 'children.cmd'], 1);
    assert.match(output, /^time limit.*\naccepted.*\naccepted/);
    const killed = await wine([NODE_EXE, CLI, ...TEST, A, '--', 'node', 'leave-child.cjs', 'kill-parent'], cwd);
    assert.equal(killed.stdout, '');
    await highway2([...TEST, A, '--', 'children.cmd']);
    assert.equal(read('children.log'), 'alone\n'.repeat(5));
  },

  async 'test --stress saves its failure'() {
    assert.match(await highway2([...TEST, '--stress', '100', '--save', 'small.in', '--', 'three.cmd'], 1), /^wrong/m);
    assert.equal(read('small.in'), '2 2 0\n0 0\n0 0\n');
  },

  async 'globs take backslashes'() {
    const output = await highway2(['validate', '.\\tests', '--exclude', 'in\\a.in', '--exclude', '.\\tests\\in\\b.*']);
    assert.deepEqual(output.match(/\S+(?=: valid)/g), ['tests\\in\\c.in']);
  },

  async 'wildcards are expanded in paths, and not in the values of options'() {
    const valid = async (...args) => (await highway2(['validate', ...args])).match(/\S+(?=: valid)/g);
    assert.deepEqual(await valid('tests\\*\\?.IN'), [A, 'tests\\in\\b.in', 'tests\\in\\c.in']);
    assert.equal((await valid('*.tar')).length, 3);
    writeFileSync(join(cwd, 'b-side.in'), EXAMPLE);
    assert.deepEqual(await valid('tests', '--include', 'b*.in'), ['tests\\in\\b.in']);
  },

  async 'solve, check, explain and gen work'() {
    assert.equal(await highway2(['solve', A]), '3\n');
    await highway2(['solve', 'set.tar', '--out', 'answers']);
    assert.equal(read('answers/tests/in/a.out'), '3\n');
    assert.match(await highway2(['check', 'tests', 'answers\\tests']), /3 of 3 accepted/);
    assert.match(
      await highway2(['check', 'tests', 'answers', '--pair', 'in\\*.in=tests\\in\\*.out']),
      /3 of 3 accepted/,
    );
    assert.match(await highway2(['explain', A, '--verify']), /Verified/);
    assert.match(await highway2(['gen', 'dense', '3', '4']), /^3 4 [01]\n/);
  },
};

process.exitCode = await runSteps(STEPS);
