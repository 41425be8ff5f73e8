/** Whether a search missed inputs in what it left out: an archive, the folder of `--out`, or an unreadable file. */
import { posix } from 'node:path';
import { inContext, rethrowIfMachineError } from '../base/blame.ts';
import { describeError } from '../base/describe-error.ts';
import { archiveKindOf, isPacked } from '../format/file-types.ts';
import { unpack, unpackHead } from '../format/input/unpack.ts';
import { LINK } from './archive/member.ts';
import { type Classified, isInput } from './classify.ts';
import { ANY_ARCHIVE, contentsOf, type Entry } from './entry.ts';
import { listFolder } from './folder.ts';
import type { GlobFilter } from './globs.ts';
import { openableKindOf } from './kind.ts';
import { roleOf, saysInput, whyIgnored } from './naming.ts';
import { statOf } from './paths.ts';
import { isTaken, type Reason } from './reasons.ts';

/** How many archives in each other are looked into. An archive can hold itself. */
const MAX_DEPTH = 2;

/** The path of the first input that the search lacks, or why nobody can tell whether there is one. */
type Finding = { readonly input: string } | { readonly doubt: string };

export type Hiding = Finding & { readonly path: string; readonly kind: 'archive' | 'out-folder' | 'file' };

interface Search {
  readonly tests: readonly Entry[];
  readonly filter?: GlobFilter;
  /** Those of `tests`, which are read only once an archive shows an input. */
  digests?: Set<string | undefined>;
}

/** `tests` are the inputs that the search found, taken or not. A copy of one of them is not missed. */
export async function findHiding(
  classified: readonly Classified[],
  tests: readonly Entry[],
  filter?: GlobFilter,
): Promise<Hiding[]> {
  const search = { tests, filter };
  const hiding: Hiding[] = [];
  for (const { entry, reason } of classified) {
    if (isTaken(reason) || reason === 'excluded' || whyIgnored(entry.name)) continue;
    const found = await hidingIn(entry, search, reason).catch((error) => Promise.reject(inContext(entry.path, error)));
    if (found) hiding.push(found);
  }
  return hiding;
}

async function hidingIn(entry: Entry, search: Search, reason: Reason): Promise<Hiding | undefined> {
  const as = (kind: Hiding['kind'], finding?: Finding): Hiding | undefined =>
    finding && { ...finding, kind, path: entry.path };
  if (reason === 'out-folder') return as(reason, await inFolder(entry, search));
  if (await isArchive(entry)) return as('archive', await inArchive(entry, search, 1));
  const isUnread = reason === 'unreadable' || (reason === 'special' && roleOf(entry.name) === 'test');
  return isUnread ? as('file', await inFile(entry, search)) : undefined;
}

/** Its bytes count only under a name that any data could have, since a `.jar` is a zip too. */
async function isArchive(file: Entry): Promise<boolean> {
  if (file.reason) return false;
  if (ANY_ARCHIVE.test(file.name)) return true;
  const head = roleOf(file.name) === 'plain' ? await file.head().catch(rethrowIfMachineError) : undefined;
  return head !== undefined && isPacked(unpackHead(head));
}

async function inFolder(folder: Entry, search: Search): Promise<Finding | undefined> {
  for (const file of listFolder(folder.path)) {
    const finding = await inMember(folder, file, search, 0);
    if (finding) return finding;
  }
  return undefined;
}

/** Stops at the first finding. */
async function inArchive(archive: Entry, search: Search, depth: number): Promise<Finding | undefined> {
  const inDoubt = (doubt: string): Finding | undefined => (mayHoldWanted(archive, search) ? { doubt } : undefined);
  if (depth > MAX_DEPTH) return inDoubt(`over ${MAX_DEPTH} archives lie in each other`);
  try {
    const kind = openableKindOf(archive) ?? archiveKindOf(unpackHead(await archive.head()));
    if (!kind) return inDoubt('it is no zip or tar');
    const source = archive.location ?? new Uint8Array(await archive.read()).buffer;
    const { listArchive } = await import('./archive/list-archive.ts');
    let finding: Finding | undefined;
    const members = await listArchive(archive.path, kind, source, async (member) => {
      finding = await inMember(archive, member, search, depth);
      return finding !== undefined;
    });
    const damage = members.find(({ reason }) => reason === 'unlisted')?.problem;
    return finding ?? (damage === undefined ? undefined : inDoubt(damage));
  } catch (error) {
    rethrowIfMachineError(error);
    return inDoubt(describeError(error));
  }
}

/** The globs and the rules see a member as they would if its archive were a folder. */
async function inMember(parent: Entry, member: Entry, search: Search, depth: number): Promise<Finding | undefined> {
  const file = { ...member, name: `${parent.name}/${member.name}` };
  const byGlob = search.filter?.(file);
  const hasNoBytes = file.problem === LINK || (file.reason !== undefined && file.reason !== 'unlisted');
  if (hasNoBytes || byGlob === 'excluded' || whyIgnored(file.name)) return undefined;
  if (await isArchive(file)) return inArchive(file, search, depth + 1);
  return byGlob === 'not-included' ? undefined : inFile(file, search);
}

/** A file that cannot be read may be an input, unless it is named like an answer. */
async function inFile(file: Entry, search: Search): Promise<Finding | undefined> {
  const [role, held] = [roleOf(file.name), await contentsOf(file)];
  const isTest = isInput({ role, held }) || (saysInput(file.name) && held !== 'answer');
  const mayBeTest = held === 'unreadable' && role !== 'answer';
  if (!isTest && !mayBeTest) return undefined;
  try {
    const digest = await digestOf(file);
    search.digests ??= await digestsOf(search.tests);
    return search.digests.has(digest) ? undefined : { input: file.path };
  } catch (error) {
    rethrowIfMachineError(error);
    return { doubt: describeError(error) };
  }
}

/** For an archive that cannot be looked into: whether `--include` would take a file in it that is named like a test. */
function mayHoldWanted({ path, name }: Entry, { tests, filter }: Search): boolean {
  const names = ['', ...tests.map((test) => `/${posix.basename(test.name)}`)];
  return names.some((inner) => filter?.({ path: path + inner, name: name + inner }) !== 'not-included');
}

async function digestsOf(tests: readonly Entry[]): Promise<Set<string | undefined>> {
  const digests = new Set<string | undefined>();
  for (const test of tests) {
    // To read a pipe would use it up.
    if (test.location !== undefined && !statOf(test.location)?.isFile()) continue;
    digests.add(await digestOf(test).catch(rethrowIfMachineError));
  }
  return digests;
}

/** The same for a copy that was gzipped, or whose line ends were changed by git or unzip. */
async function digestOf(file: Entry): Promise<string> {
  const text = Buffer.from(unpack(await file.read())).toString('latin1');
  const digest = await crypto.subtle.digest('SHA-256', Buffer.from(text.replaceAll('\r\n', '\n'), 'latin1'));
  return Buffer.from(digest).toString('hex');
}
