/** The S3 calls that the batch client makes beyond those of a job. */
import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { Bucket, bareEtag } from '../pipeline/bucket.ts';
import { compareKeys, decodeKey } from '../pipeline/keys.ts';

/** Larger files go up in parts, so that a hiccup costs a part and not the file. */
const PART_BYTES = 8 * 1024 * 1024;

export interface Entry {
  readonly key: string;
  readonly etag: string;
  readonly size: number;
}

interface Page {
  readonly entries: readonly Entry[];
  readonly next: string | undefined;
}

export class BatchBucket extends Bucket {
  /** Returns the new object's ETag. */
  upload(key: string, bytes: Uint8Array): Promise<string> {
    return this.call('the upload', async (abortController) => {
      const params = { Bucket: this.name, Key: key, Body: bytes };
      const upload = new Upload({ client: this.client, params, partSize: PART_BYTES, queueSize: 1, abortController });
      return bareEtag((await upload.done()).ETag);
    });
  }

  async list(prefix: string): Promise<Entry[]> {
    const entries: Entry[] = [];
    let token: string | undefined;
    do {
      const page = await this.page({ Prefix: prefix, ContinuationToken: token });
      entries.push(...page.entries);
      token = page.next;
    } while (token);
    return entries;
  }

  /**
   * The ETags of those `keys` that exist, all under `prefix`. Each page starts just before the next key
   * that is wanted, so other objects in the bucket cost little however many they are.
   */
  async find(prefix: string, keys: readonly string[]): Promise<Map<string, string>> {
    const wanted = new Set(keys);
    const found = new Map<string, string>();
    let seen = '';
    for (const key of keys.toSorted(compareKeys)) {
      while (compareKeys(seen, key) < 0) {
        const justBefore = key.replace(/.$/su, '');
        const start = compareKeys(seen, justBefore) < 0 ? justBefore : seen;
        const { entries, next } = await this.page({ Prefix: prefix, StartAfter: start || undefined });
        for (const entry of entries) {
          if (wanted.has(entry.key)) found.set(entry.key, entry.etag);
        }
        if (!next) return found;
        // S3 may cut a page short, even to nothing, when it meets many deleted objects.
        if (entries.length === 0) return new Map((await this.list(prefix)).map((entry) => [entry.key, entry.etag]));
        seen = entries[entries.length - 1].key;
      }
    }
    return found;
  }

  private page(range: { Prefix: string; StartAfter?: string; ContinuationToken?: string }): Promise<Page> {
    return this.call('ListObjectsV2', async ({ signal }) => {
      // XML cannot carry every key, so ask for them encoded. A server that obliges says so.
      const command = new ListObjectsV2Command({ Bucket: this.name, EncodingType: 'url', ...range });
      const response = await this.client.send(command, { abortSignal: signal });
      const entries = (response.Contents ?? []).map(({ Key = '', ETag, Size = 0 }) => ({
        key: response.EncodingType === 'url' ? decodeKey(Key) : Key,
        etag: bareEtag(ETag),
        size: Size,
      }));
      return { entries, next: response.NextContinuationToken };
    });
  }
}
