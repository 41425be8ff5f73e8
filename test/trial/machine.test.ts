/**
 * No verdict comes from the machine: each kind of program, under each cap and on a busy core. `npm test` runs the cells
 * that are marked with a star, and SWEEP=all runs them all.
 */
import { spawn, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { CLI, folderWith, run } from '../support/command.ts';
import { caseFile } from '../support/grids.ts';

const canRun = process.platform === 'linux' && spawnSync('cc', ['--version']).status === 0;
const folder = folderWith({ 'a.in': caseFile('example-2.in'), 'b.in': caseFile('example-2.in') });
afterAll(() => folder[Symbol.dispose]());

const LONG = '--time-limit 100 --';
const SHORT = '--time-limit 0.05 --';
/** For a fixed amount of work, which takes longer than this on the clock of a busy core. */
const AMPLE = '--time-limit 0.4 --';
const DEEP = '--stack-size=900000 --no-opt -p (down=(n)=>n?down(n-1)+0:3)(1800000)';

/** Each with what `test` warns of, and what the reason of a fault must hold. */
const MACHINES = [
  { cap: 'true' },
  { cap: 'ulimit -v 4000000', named: '"ulimit -v"' },
  { cap: 'ulimit -d 2000000', named: '"ulimit -d"' },
  { cap: 'ulimit -s 65536', named: '"ulimit -H -s"', warning: /^The stack can grow to only 64 MB here/ },
  {
    cap: 'ulimit -S -s 8192 && ulimit -H -s 1048576 && ulimit -v 2097152',
    named: '"ulimit -v"',
    warning: /only 128 MB here/,
  },
  { cap: 'true', isBusy: true },
];

// biome-ignore format: a table
const TABLE = [
  //                                                   no cap          -v               -d              -s            -s and -v     a busy core
  ['a deep main stack', `${LONG} ./sol recurse 100`,   'accepted',     'accepted*',     'accepted',     'fault*',     'accepted',   'accepted'],
  ['a deep thread',     `${LONG} ./sol recurse 5 1`,   'accepted',     'fault*',        'fault',        'accepted',   'accepted',   'accepted'],
  ['a deeper thread',   `${LONG} ./sol recurse 150 1`, 'accepted',     'fault',         'fault',        'fault',      'fault',      'accepted'],
  ['Node',              `${LONG} node -p 3`,           'accepted',     'accepted',      'accepted*',    'accepted',   'accepted*',  'accepted'],
  ['deep Node',         `${LONG} node ${DEEP}`,        'accepted',     'accepted',      'accepted',     'fault',      'fault',      'accepted'],
  ['throwing Node',     `${LONG} node -e throw(1)`,    'crashed',      'crashed',       'crashed',      'crashed',    'crashed',    'crashed'],
  ['endless recursion', `${LONG} ./sol recurse -1`,    'memory limit', 'memory limit' , 'memory limit', 'fault',      'fault',      'memory limit'],
  ['a null pointer',    `${LONG} ./sol null`,          'crashed',      'crashed*',      'crashed',      'crashed*',   'crashed',    'crashed'],
  ['an endless loop',   `${SHORT} ./sol work 120`,     'time limit',   'time limit',    'time limit',   'time limit', 'time limit', 'time limit*'],
  ['endless threads',   `${SHORT} ./sol work 120 8`,   'time limit',   'time limit',    'time limit',   'time limit', 'time limit', 'time limit'],
  ['a sleep',           `${SHORT} sleep 60`,           'time limit',   'time limit',    'time limit',   'time limit', 'time limit', 'time limit'],
  ['some work',         `${AMPLE} ./sol work 0.1`,     'accepted',     'accepted',      'accepted',     'accepted',   'accepted',   'accepted*'],
  ['work in a thread',  `${AMPLE} ./sol work 0.1 1`,   'accepted',     'accepted',      'accepted',     'accepted',   'accepted',   'accepted'],
];

const CELLS = TABLE.flatMap(([name, line, ...verdicts]) =>
  verdicts.flatMap((cell, at) => {
    const { cap, isBusy } = MACHINES[at];
    const title = `${name}, ${isBusy ? 'on a busy core' : cap === 'true' ? 'with no cap' : `under ${cap}`}`;
    const isChosen = cell.endsWith('*') || process.env.SWEEP === 'all';
    return isChosen ? [[title, cell.replace('*', ''), line, MACHINES[at]]] : [];
  }),
);

/** Starts four loops on one core, each in a session of its own. Gives the words that run a command on that core. */
function busyCore() {
  const onCore = ['-c', /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]];
  const loops = [1, 2, 3, 4].map(() =>
    spawn('taskset', [...onCore, folder.path('sol'), 'work', '5'], { detached: true, stdio: 'ignore' }),
  );
  onTestFinished(() => loops.forEach((loop) => void loop.kill()));
  return ['taskset', ...onCore];
}

function testOn({ cap, isBusy }, line) {
  const command = [...(isBusy ? busyCore() : []), process.execPath, CLI, 'test', ...line.split(' ')];
  return run('sh', ['-c', `${cap} && exec "$@"`, 'sh', ...command], { cwd: folder.cwd });
}

describe.runIf(canRun)('the machine', () => {
  beforeAll(async () => {
    const source = join(import.meta.dirname, 'machine.c');
    expect(await run('cc', ['-pthread', '-o', folder.path('sol'), source])).toMatchObject({ code: 0 });
  });

  test.each(CELLS)('%s: %s', async (_, verdict, line, machine) => {
    const { stdout, stderr } = await testOn(machine, `a.in --json --memory-limit 256 ${line}`);
    const message = expect.stringContaining(verdict === 'fault' ? machine.named : '');
    expect(JSON.parse(stdout).cases).toMatchObject([{ verdict, message }]);
    expect(stderr).toMatch(machine.warning ?? /^$/);
  });

  test('a cap that leaves no room for the heap is a fault', async () => {
    const { stdout } = await testOn({ cap: 'ulimit -d 1000000' }, `a.in ${LONG} ./sol fill 1000`);
    expect(stdout).toMatch(/^fault .*"ulimit -d".*exit code 1\n/);
  });

  test('a fault is no failure, with no GNU time too: nothing is saved or stopped, and the run fails', async () => {
    const machine = { cap: 'ulimit -s 8192 && PATH=/nowhere' };
    const { code, stdout } = await testOn(machine, `a.in b.in --fail-fast --save x.in ${LONG} ./sol recurse 9`);
    expect([code, folder.list('.').includes('x.in')]).toEqual([1, false]);
    expect(stdout).toMatch(/^(fault .*\n){2}(q = .*\n){2}2 cases could not be judged.*\n$/);
  });

  test('nor is it one to --stress', async () => {
    const result = await testOn({ cap: 'ulimit -s 8192' }, `--stress 0.001 --json ${LONG} ./sol recurse 9`);
    expect([result.code, JSON.parse(result.stdout)]).toEqual([1, { accepted: 0, failure: null }]);
    expect(result.stderr).toMatch(/could not be judged.*"ulimit -H -s"/);
  });
});
