/** The batch commands in the test's own process. */
import { setTimeout } from 'node:timers/promises';
import { vi } from 'vitest';
import { DEFAULT_OPTIONS } from '../../src/batch/connect/connection.ts';
import { inProcess } from '../support/in-process.ts';

/** `env` is laid over the test's environment. With `skipWaits`, a pause between polls moves only the client's clock. */
export async function client(args, { cwd = undefined, env = {}, skipWaits = false } = {}) {
  let now = 0;
  const skip = async (ms) => {
    now += ms;
  };
  const clock = skipWaits
    ? { now: () => now, sleep: skip }
    : { now: () => performance.now(), sleep: () => setTimeout(10) };
  const spy = vi.spyOn(DEFAULT_OPTIONS, 'clock', 'get').mockReturnValue(clock);
  // This machine's own proxy must not take the place of a test's.
  for (const name of Object.keys(process.env).filter((name) => /_proxy$/i.test(name))) vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  try {
    return await inProcess(args, { cwd });
  } finally {
    spy.mockRestore();
    vi.unstubAllEnvs();
  }
}

/** For `env`, where only a profile is to sign, or to name an endpoint. */
export const UNSET = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined, AWS_ENDPOINT_URL: undefined };
