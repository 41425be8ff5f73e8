/** The inputs that `status` and `retry` are about, and their objects in the two buckets. */
import { plural } from '../../base/text.ts';
import type { ListedObject } from '../../pipeline/bucket.ts';
import { answerKeyOf, isFolderMarker, reportKeyOf } from '../../pipeline/keys.ts';
import type { BatchBucket } from '../connect/batch-bucket.ts';
import type { Connection } from '../connect/connection.ts';
import { hasInputSuffix } from '../connect/target.ts';

export interface Selection {
  /** The start of every key, the pipeline's own prefix included. */
  readonly prefix: string;
  /** If set, only the inputs with exactly these keys. */
  readonly keys?: readonly string[];
}

/** An input, its report and its answer, as the buckets list them. */
export type Listed = readonly [input: ListedObject, report?: ListedObject, answer?: ListedObject];

/** `onPage` gets the number of objects in each page of a listing by prefix. */
export async function listSelection(
  { target, inputs, outputs }: Connection,
  { prefix, keys }: Selection,
  onPage?: (objects: number) => void,
): Promise<Listed[]> {
  const list = async (bucket: BatchBucket, under: string, wanted?: readonly string[]): Promise<ListedObject[]> =>
    wanted ? [...(await bucket.find(under, wanted)).values()] : bucket.list(under, onPage);
  const isInput = ({ key, size }: ListedObject): boolean => hasInputSuffix(target, key) && !isFolderMarker(key, size);
  const found = (await list(inputs, prefix, keys)).filter(isInput);
  const resultKeys = keys?.flatMap((key) => [reportKeyOf(key), answerKeyOf(key)]);
  // The answer of "a.in" is "a.out", which is not under the prefix "a.in".
  const results = await list(outputs, prefix.replace(/\.in?$/, '.'), resultKeys);
  const stored = new Map(results.map((object) => [object.key, object]));
  return found.map((input) => [input, stored.get(reportKeyOf(input.key)), stored.get(answerKeyOf(input.key))]);
}

/** A prefix that names an input or a folder was probably meant for that alone. Says so if it takes in more. */
export function tellIfWider({ target, tell }: Connection, { prefix }: Selection, listed: readonly Listed[]): void {
  const typed = prefix.slice(target.inputPrefix?.length);
  if (typed === '') return;
  const keys = listed.map(([{ key }]) => key);
  const isKey = keys.includes(prefix);
  const others = keys.filter((key) => (isKey ? key !== prefix : !key.startsWith(`${prefix}/`)));
  if (others.length === 0 || others.length === keys.length) return;
  const remedy = isKey ? 'For that input alone, put --key before it' : `For that folder alone, use "${typed}/"`;
  tell(`The prefix "${typed}" also takes in ${plural(others.length, 'other input')}, such as ${others[0]}. ${remedy}.`);
}
