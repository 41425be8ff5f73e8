/**
 * The local buckets, with the listings of fauxqs 2.8 corrected. It sorts keys by locale but resumes a listing by code
 * unit, so past the first page it drops some keys and repeats others. S3 does both by UTF-8 bytes.
 */
import type { BuildAppOptions } from 'fauxqs';
import { compareKeys } from '../../src/pipeline/keys.ts';

export type Stores = NonNullable<BuildAppOptions['stores']>;
export type S3Store = Stores['s3Store'];

const PAGE = 1000;

export async function createStore(): Promise<S3Store> {
  // buildApp takes a store, but the package does not export its class.
  const path = new URL('s3/s3Store.js', import.meta.resolve('fauxqs')).href;
  const { S3Store: Base }: { S3Store: new () => S3Store } = await import(path);
  class OrderedStore extends Base {
    override listObjects(...[bucket, options]: Parameters<S3Store['listObjects']>): ReturnType<S3Store['listObjects']> {
      const all = super.listObjects(bucket, { ...options, startAfter: '', marker: '', maxKeys: Infinity });
      const after = options?.startAfter ?? options?.marker ?? '';
      const keys = [...all.objects.map(({ key }) => key), ...all.commonPrefixes];
      const rest = keys.filter((key) => compareKeys(key, after) > 0).sort(compareKeys);
      const page = new Set(rest.slice(0, options?.maxKeys ?? PAGE));
      return {
        objects: all.objects.filter(({ key }) => page.has(key)).sort((one, other) => compareKeys(one.key, other.key)),
        commonPrefixes: all.commonPrefixes.filter((prefix) => page.has(prefix)),
        isTruncated: page.size < rest.length,
      };
    }
  }
  return new OrderedStore();
}
