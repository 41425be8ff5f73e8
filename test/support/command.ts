/** Runs programs as a user does, and makes the folders that they work in. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { text } from 'node:stream/consumers';
import { ROOT } from '../../infra/local/script.ts';

export const CLI = join(ROOT, 'dist', 'cli.js');

export function start(program: string, args: string[], { input = '', ...options } = {}) {
  const child = spawn(program, args, options);
  child.stdin.on('error', () => {}).end(input);
  const streams = [child.stdout, child.stderr].map((stream) => text(stream).catch(() => ''));
  const done = Promise.all([once(child, 'close'), ...streams]).then(([[code], stdout, stderr]) => ({
    code,
    stdout,
    stderr,
  }));
  return { child, done };
}

export const run = (program: string, args: string[], options = {}) => start(program, args, options).done;
export const highway2 = (args: string[], options = {}) => run(process.execPath, [CLI, ...args], options);

/** One of infra/local's scripts, as npm runs it for a user who stands in `cwd`. */
export function localScript(name, args, cwd, input = '') {
  // A profile that does not exist would fail any client that looked at the user's settings.
  const env = { ...process.env, INIT_CWD: cwd, AWS_PROFILE: 'not-a-profile' };
  return start(process.execPath, [join(ROOT, 'infra', 'local', `${name}.ts`), ...args], { env, input });
}

/** A new folder that holds `files`, and goes away at the end of a `using` block. */
export function folderWith(files: Record<string, string | Uint8Array> = {}) {
  const cwd = mkdtempSync(join(tmpdir(), 'highway2-test-'));
  const write = (name, data) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), data);
  };
  for (const [name, data] of Object.entries(files)) write(name, data);
  return {
    cwd,
    write,
    path: (name) => join(cwd, name),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
    list: (name) =>
      readdirSync(join(cwd, name), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => relative(join(cwd, name), join(entry.parentPath, entry.name)))
        .sort(),
    highway2: (args, options = {}) => highway2(args, { cwd, ...options }),
    [Symbol.dispose]: () => rmSync(cwd, { recursive: true, force: true }),
  };
}

export async function until(condition) {
  while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 20));
}
