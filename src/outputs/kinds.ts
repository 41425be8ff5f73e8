/** What a contestant's file is. It counts as no output only where that is plain, since a doubt costs just the mark. */
import { orUndefined } from '../base/blame.ts';
import { contentsOf, type Entry } from '../files/entry.ts';
import { roleOf, whyIgnored, wordsOf } from '../files/naming.ts';
import { REASONS } from '../files/reasons.ts';
import { decodeEvenIfBinary } from '../format/decode.ts';
import { isPacked } from '../format/file-types.ts';
import { unpackHead } from '../format/input/unpack.ts';
import { reportKeyOf } from '../pipeline/keys.ts';
import { isNumber } from './words.ts';

export const LOG = 'a log';
/** An `answer` is named like one or looks like one. `text` is an output only in a set that answers most inputs. */
export type Kind = 'answer' | 'text' | 'an input' | 'a document' | 'binary data' | 'archive' | 'unreadable';

const SOURCE = /\.(c|cc|cpp|cxx|cs|go|h|hpp|hs|java|js|kt|pas|py|rb|rs|sh|ts|md|tex|html?|pdf|svg)$/i;
const LOG_WORD = /^((std)?err(ors?)?|logs?|times?|timing|mem(ory)?|exit(code)?|rc|status|verdict|score|desc|hint)$/;
/** These could also name a run, as in `1_debug.txt`, so they count only at the very end. */
const LOG_ENDING = /[._](diff|done|inf|ms|code|rss|ret|debug|dbg|returncode|exit(code|status)|valgrind)$/i;
/** A table may stand on one line with `k`, and a wrong answer may be `-1`. */
const ONLY_INTEGERS = /^\s*[-\d][-\d\s]*$/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: no text has these, even if it is coloured
const BINARY = /[\x01-\x07\x0e-\x19\x7f]/;

/** For each of a path's `files` whose name shows it to be no output, what it is. `inputWords` never name a log. */
export function ruledOutByName(files: readonly Entry[], inputWords: ReadonlySet<string>): Map<Entry, string> {
  // The programs of a Python environment have names such as `python3`, and in an archive they are links to nothing.
  const venvs = new Set(files.flatMap(({ name }) => /^(.*\/|)pyvenv\.cfg$/s.exec(name)?.[1] ?? []));
  const ruledOut = new Map<Entry, string>();
  for (const file of files.filter(({ reason }) => reason !== 'unlisted' && reason !== 'special')) {
    const { name } = file;
    const ignored = file.reason ?? whyIgnored(name);
    if (ignored) ruledOut.set(file, REASONS[ignored]);
    else if (venvs.has(name.replace(/(bin\/[^/]*|lib64)$/, ''))) ruledOut.set(file, REASONS.packages);
    else if (name.endsWith(reportKeyOf(''))) ruledOut.set(file, 'a report');
    else if (SOURCE.test(name)) ruledOut.set(file, 'source code or a document');
    else if (isLog(name, inputWords)) ruledOut.set(file, LOG);
  }
  return ruledOut;
}

/** The last word that names no test decides: `1.log` and `logs/1.txt` are logs, but not `log/1.out` or `low_time/1`. */
function isLog(name: string, inputWords: ReadonlySet<string>): boolean {
  const parts = name.split('/').map((part) => wordsOf(part).filter((word) => !isNumber(word) && !inputWords.has(word)));
  const words = parts.findLast((part) => part.length > 0) ?? [];
  const isLogWord = LOG_WORD.test(words.at(-1) ?? '');
  return words === parts.at(-1) ? isLogWord || LOG_ENDING.test(name) : isLogWord && words.length === 1;
}

export async function kindByContents(file: Entry): Promise<Kind> {
  const contents = await contentsOf(file);
  if (contents === 'unreadable' || contents === 'archive' || contents === 'answer') return contents;
  const head = unpackHead(await file.head());
  if (isPacked(head)) return 'archive';
  const [role, text] = [roleOf(file.name), orUndefined(() => decodeEvenIfBinary(head))];
  const isBinary = text === undefined || BINARY.test(text);
  // `a.out` is a compiled program, unless most inputs have such a file.
  if (role === 'answer') return isBinary ? 'text' : 'answer';
  if (contents === 'grid' || contents === 'titled grid') return 'an input';
  if (isBinary) return 'binary data';
  if (ONLY_INTEGERS.test(text)) return 'answer';
  return role === 'document' ? 'a document' : 'text';
}
