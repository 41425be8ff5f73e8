/** A missing permission ends the command, and a policy that denies only some objects does not. */
import { expect, test } from 'vitest';
import { Denials } from '../../src/batch/failures/denials.ts';
import { FatalError, RefusedError } from '../../src/batch/failures/errors.ts';

const refusal = (name) => new RefusedError(`refused: ${name}`, { cause: Object.assign(new Error(), { name }) });

/** Makes 40 reads that fail with `error`, and gives the number of the first that ends the command. */
async function firstFatalRead(denials, error) {
  for (let read = 1; read <= 40; read++) {
    const thrown = await denials.watch('read', Promise.reject(error)).catch((caught) => caught);
    if (thrown instanceof FatalError) return read;
    expect(thrown).toBe(error);
  }
}

test('a large batch stops early if every read is denied, though it may write', async () => {
  const denials = new Denials();
  await denials.watch('write', Promise.resolve());
  expect(await firstFatalRead(denials, refusal('AccessDenied'))).toBe(32);
});

test('it goes on if one read was allowed', async () => {
  const denials = new Denials();
  await denials.watch('read', Promise.resolve());
  expect(await firstFatalRead(denials, refusal('AccessDenied'))).toBeUndefined();
});

test('it goes on if every object is archived', async () => {
  expect(await firstFatalRead(new Denials(), refusal('InvalidObjectState'))).toBeUndefined();
});
