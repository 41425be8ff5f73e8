/** The local server's buckets as a test sees them: directly, and not through any proxy. */
import { createHash } from 'node:crypto';
import { INPUT_BUCKET } from '../../infra/local/environment.ts';
import { connect } from '../../src/batch/connect/connection.ts';
import { generateBytes } from '../../src/index.ts';
import { encodeKey } from '../../src/pipeline/keys.ts';

export const md5 = (data) => createHash('md5').update(data).digest('hex');

export const eventFor = (...keys: string[]) => ({
  Records: keys.map((key) => ({ s3: { bucket: { name: INPUT_BUCKET }, object: { key: encodeKey(key) } } })),
});

/** Different inputs by name. The names sort differently by bytes and by locale. */
export const smallInputs = (length, folder = '') =>
  Object.fromEntries(
    Array.from({ length }, (_, seed) => [
      `${folder}${'aB_'[seed % 3]}${seed}.in`,
      generateBytes({ family: 'uniform', n: 4, m: 4, seed }),
    ]),
  );

export function bucketsOf(server) {
  const { inputs, outputs } = connect(server.target);
  const read = async (key) => {
    const object = await outputs.read(key, Infinity);
    return object && Buffer.from(object.bytes).toString();
  };
  return {
    inputs,
    outputs,
    read,
    put: (key, data) => inputs.upload(key, Buffer.from(data)),
    report: async (key) => JSON.parse((await read(`${key}.report.json`)) ?? 'null'),
    keys: async (prefix) => (await outputs.list(prefix)).map(({ key }) => key),
  };
}
