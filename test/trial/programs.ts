/** Programs to test. Every process of theirs ends by itself within two minutes. */
import { spawnSync } from 'node:child_process';

export const node = (source: string) => [process.execPath, '-e', source];
export const sh = (script: string) => ['/bin/sh', '-c', script];
export const HANG = 'setTimeout(() => {}, 120_000)';
export const filling = (megabytes: number) => `Buffer.alloc(${megabytes} * 2 ** 20, 1)`;

/** Starts a child with each of `options`, puts all the ids in the file `pids`, and goes on with `then`. */
export const forking = (options: object[], then: string) =>
  node(`
    const children = ${JSON.stringify(options)}.map((each) => child_process.spawn('sleep', ['120'], each));
    for (const child of children) child.unref();
    fs.writeFileSync('draft', JSON.stringify([process.pid, ...children.map(({ pid }) => pid)]));
    fs.renameSync('draft', 'pids');
    ${then}`);

const BARE = { PATH: process.env.PATH };
/** One holds the pipes, one has no environment, and where it can be found, one has left the session. */
export const CHILDREN = [
  { stdio: 'inherit' },
  { stdio: 'ignore', env: BARE },
  ...(process.platform === 'linux' ? [{ stdio: 'ignore', detached: true }] : []),
];
export const UNTRACEABLE = { stdio: 'inherit', detached: true, env: BARE };

/** A zombie is dead, though nobody may have collected it yet. */
export const isRunning = (pid: number) =>
  /^\s*[^Z\s]/.test(`${spawnSync('ps', ['-o', 'stat=', '-p', `${pid}`]).stdout}`);
