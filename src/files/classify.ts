/** Tells a test set's inputs by their contents. Of any other file, the name says whether it is a broken test. */
import { posix } from 'node:path';
import type { MachineError } from '../base/blame.ts';
import type { Contents } from '../format/input/sniff.ts';
import { contentsOf, type Entry } from './entry.ts';
import { keyOf, type Role, roleOf, saysAnswer, whyIgnored } from './naming.ts';
import type { Reason } from './reasons.ts';

export interface Classified {
  readonly entry: Entry;
  readonly reason: Reason;
  /** What kept the machine from looking into it. It may be an input, so it fails with this when it is read. */
  readonly machineError?: MachineError;
}

type Known = { readonly name: string; readonly role: Role; readonly held: Contents };
type Rule = readonly [reason: Reason, applies: (file: Known) => boolean];

const { dirname, extname, parse } = posix;

/** A statement may well end with an example. */
export const isInput = ({ role, held }: Omit<Known, 'name'>): boolean =>
  held === 'grid' || (held === 'titled grid' && role !== 'document');

/** `entries` are those of one folder or archive. */
export async function classify(entries: readonly Entry[]): Promise<Classified[]> {
  const files = new Map<Entry, Known>();
  const machineErrors = new Map<Entry, MachineError>();
  for (const entry of entries.filter(({ name, reason }) => !reason && !whyIgnored(name))) {
    const held = await contentsOf(entry).catch((machineError: MachineError): Contents => {
      machineErrors.set(entry, machineError);
      return 'unreadable';
    });
    files.set(entry, { name: entry.name, role: roleOf(entry.name), held });
  }
  const rules = rulesAmong([...files.values()]);
  const byRule = (file?: Known): Reason => (file && rules.find(([, applies]) => applies(file))?.[0]) ?? 'other';
  return entries.map((entry): Classified => {
    const machineError = machineErrors.get(entry);
    if (!machineError) return { entry, reason: entry.reason ?? whyIgnored(entry.name) ?? byRule(files.get(entry)) };
    return {
      entry: { ...entry, location: undefined, read: () => Promise.reject(machineError.cause) },
      reason: 'machine-error',
      machineError,
    };
  });
}

/** Each rule is named by the reason that it gives. The first that applies to a file decides. */
function rulesAmong(files: readonly Known[]): Rule[] {
  const inputs = files.filter(isInput);
  const answers = files.filter(({ role, held }) => role === 'answer' && held === 'answer');
  const placeOf = (name: string): string => `${dirname(name)}/${keyOf(name)[0]}`;
  const [isBesideItsInput, isBesideItsAnswer] = [sharing(inputs, placeOf), sharing(answers, placeOf)];
  const isAmongInputs = sharing(inputs, dirname);
  const keys = inputs.map(({ name }) => keyOf(name));
  const inputNames = new Set(keys.map((key) => key[0]));
  const hasInput = (name: string): boolean => inputNames.has(keyOf(name)[0]);
  const differsInDigits = sharing(inputs, (name) => name.replace(/\d+/g, '0'));
  const hasInputsExtension = sharing(inputs, (name) => `${dirname(name)}/${extname(name)}`);
  const hasInputsStem = sharing(inputs, (name) => `${dirname(name)}/${parse(name).name}`);
  // Inputs that share one file name go by their folders: `1.txt` answers `1/task.in`.
  const shareOneName = inputs.length > 1 && inputNames.size === 1;
  const folderNames = new Set(shareOneName ? keys.flatMap((key) => key.slice(1, 2)) : []);
  const pairs = (name: string): boolean =>
    isBesideItsInput(name) ||
    folderNames.has(keyOf(name)[0]) ||
    (hasInput(name) && !isAmongInputs(name) && !isBesideItsAnswer(name));
  const hasOwnAnswer = (name: string): boolean => extname(name) !== '' && isBesideItsAnswer(name) && !hasInput(name);
  return [
    ['input', isInput],
    ['archive', ({ held }) => held === 'archive'],
    ['sibling', ({ name, role }) => role !== 'answer' && differsInDigits(name)],
    ['answer', ({ name, role, held }) => role === 'test' && (held === 'answer' || saysAnswer(name)) && pairs(name)],
    ['test-name', ({ role }) => role === 'test'],
    // A generator's arguments and a test's description can look like a header too.
    ['damaged', ({ name, role, held }) => held === 'header' && role !== 'tool' && !hasInputsStem(name)],
    ['damaged', ({ role, held }) => role === 'plain' && (held === 'damaged' || held === 'unreadable')],
    [
      'damaged',
      ({ name, role, held }) => role === 'plain' && held === 'empty' && (!inputs[0] || hasInputsExtension(name)),
    ],
    ['damaged', ({ name, role, held }) => role === 'plain' && held !== 'answer' && hasOwnAnswer(name)],
    ['unreadable', ({ held }) => held === 'unreadable'],
    ['answer', ({ role, held }) => role === 'answer' || held === 'answer'],
  ];
}

/** A test of whether a name has the same key as one of `files`. */
function sharing(files: readonly Known[], key: (name: string) => string): (name: string) => boolean {
  const keys = new Set(files.map(({ name }) => key(name)));
  return (name) => keys.has(key(name));
}
