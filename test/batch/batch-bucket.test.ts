import { expect, test } from 'vitest';
import { BatchBucket } from '../../src/batch/connect/batch-bucket.ts';
import { plainEtagOf } from '../../src/files/etag.ts';
import { compareKeys, encodeKey } from '../../src/pipeline/keys.ts';

/** A bucket that lists as S3 does and the local server does not: with encoded keys, and maybe an empty page. */
function bucketOf(keys, emptyPageAt = -1, ignoresStartAfter = false) {
  const sorted = keys.toSorted(compareKeys);
  const requests = [];
  const send = async ({ input }) => {
    if (requests.length > 100) throw new Error('the listing does not end');
    const after = input.ContinuationToken?.slice(1) ?? ((!ignoresStartAfter && input.StartAfter) || '');
    const rest = sorted.filter((key) => key.startsWith(input.Prefix) && compareKeys(key, after) > 0);
    const page = rest.slice(0, requests.push(input) === emptyPageAt ? 0 : 1000);
    return {
      EncodingType: input.EncodingType,
      Contents: page.map((key) => ({ Key: encodeKey(key), ETag: '"e"', Size: 1 })),
      NextContinuationToken: page.length < rest.length ? `>${page.at(-1) ?? after}` : undefined,
    };
  };
  return { bucket: new BatchBucket({ send }, 'bucket'), requests };
}

const numbered = (prefix, length) => Array.from({ length }, (_, at) => `${prefix}${at}`);

test('a listing follows every page, and decodes its keys', async () => {
  const keys = numbered('a b+\x01ż', 2500);
  expect((await bucketOf(keys, 2).bucket.list('')).map(({ key }) => key)).toEqual(keys.sort());
});

test('a listing counts each page as it comes', async () => {
  const counts = [];
  await bucketOf(numbered('k', 2500)).bucket.list('', (objects) => counts.push(objects));
  expect(counts).toEqual([1000, 1000, 500]);
});

test('a small file is known by its MD5, which spares a look at its metadata', () => {
  expect(plainEtagOf(Buffer.from('abc'))).toBe('900150983cd24fb0d6963f7d28e17f72');
});

test('finding keys skips the pages between them', async () => {
  const { bucket, requests } = bucketOf(['a.json', ...numbered('m', 20_000), '🐢', '\uffff.json']);
  const found = await bucket.find('', ['🐢', 'a.json', 'missing.json', '\uffff.json']);
  expect([...found.keys()]).toEqual(['a.json', '\uffff.json', '🐢']);
  expect(requests).toHaveLength(2);
});

test.each([-1, 1, 2])('finding keys misses none, with an empty page at %i', async (emptyPageAt) => {
  const keys = numbered('k', 3500);
  const found = await bucketOf(keys, emptyPageAt).bucket.find('k', keys);
  expect(found.size).toBe(keys.length);
});

test.each([
  ['beyond the first page', ['k999', 'missing']],
  ['on every page', ['k0', 'k1900', 'k3000', 'k999']],
])('finding keys %s ends on a store that ignores start-after', async (_, wanted) => {
  const { bucket, requests } = bucketOf(numbered('k', 3500), -1, true);
  expect([...(await bucket.find('', wanted)).keys()]).toEqual(wanted.filter((key) => key !== 'missing'));
  expect(requests.length).toBeLessThanOrEqual(6);
});
