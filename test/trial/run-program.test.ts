import { readdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { runProgram } from '../../src/trial/run-program.ts';
import { folderWith } from '../support/command.ts';
import { text } from '../support/grids.ts';
import { HANG, node } from './programs.ts';

const INPUT = Buffer.from('2 2 0\n1 2\n3 4\n');
const run = (command, { input = INPUT, timeLimit = 100 } = {}) => runProgram({ command, timeLimit }, input);

test('the input is a plain file that the program cannot change', async () => {
  const { output } = await run(
    node(`
      const stats = fs.fstatSync(0);
      try { fs.writeSync(0, 'x'); } catch { console.log(stats.isFile(), stats.size); }
      process.stdout.write(fs.readFileSync('/dev/stdin'));`),
  );
  expect(text(output)).toBe(`true ${INPUT.length}\n${INPUT}`);
});

test('the outputs can be opened by name, and nothing is lost at a sudden exit', async () => {
  const source = `fs.writeFileSync('/dev/stderr', 'a note'); fs.writeFileSync('/dev/stdout', Buffer.alloc(3e6)); process.exit()`;
  const { output, failure } = await run(node(source));
  expect([output.length, failure]).toEqual([3e6, undefined]);
});

test('a system with no mkfifo still runs it', async () => {
  vi.stubEnv('PATH', '/nowhere');
  const { output, failure } = await run(node('console.log(2); console.error("why"); process.exitCode = 1')).finally(
    vi.unstubAllEnvs,
  );
  expect([text(output), failure.message]).toEqual(['2\n', 'exit code 1: why']);
});

test('no shell reads the arguments', async () => {
  expect(text((await run(['echo', '$HOME', '*', '; exit 1'])).output)).toBe('$HOME * ; exit 1\n');
});

test('a program need not read its input', async () => {
  expect((await run(['true'], { input: Buffer.alloc(5e6) })).failure).toBeUndefined();
});

test.each([
  ['hangs', HANG],
  [
    'closes its streams and ignores SIGTERM',
    `process.on('SIGTERM', () => {}); [1, 2].map((fd) => fs.closeSync(fd)); ${HANG}`,
  ],
  ['floods standard error', `while (process.uptime() < 120) fs.writeSync(2, Buffer.alloc(1e6))`],
])('a program that %s meets the time limit', async (_, source) => {
  const { failure } = await run(node(source), { timeLimit: 0.5 });
  expect(failure).toEqual({ verdict: 'time limit', message: 'stopped after 0.5 s' });
});

test('much talk on standard error is no failure', async () => {
  const { output, failure } = await run(node('fs.writeFileSync(2, Buffer.alloc(7e7)); console.log(2)'));
  expect([text(output), failure]).toEqual(['2\n', undefined]);
});

test.each([
  ['process.exit(3)', 'exit code 3'],
  ['process.kill(process.pid, "SIGKILL")', 'killed by SIGKILL'],
  ['throw new RangeError("too deep")', 'exit code 1: RangeError: too deep'],
  ['console.error("x\\n".repeat(1e5) + "\\x1b[2Jlast"); process.exitCode = 1', 'exit code 1: \\u{1b}[2Jlast'],
])('%s is a crash, with its cause', async (source, message) => {
  expect((await run(node(source))).failure).toEqual({ verdict: 'crashed', message });
});

test('no file and no descriptor is left behind', async () => {
  using folder = folderWith();
  await run(['true']);
  const open = readdirSync('/dev/fd').length;
  vi.stubEnv('TMPDIR', folder.cwd);
  await run(['cat']);
  await expect(run([folder.path('absent')]).finally(vi.unstubAllEnvs)).rejects.toThrow('no such command');
  expect(readdirSync(folder.cwd)).toEqual([]);
  await vi.waitFor(() => expect(readdirSync('/dev/fd').length).toBeLessThanOrEqual(open), 60_000);
});
