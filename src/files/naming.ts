/** What a file's name says about it. The contents come first: see classify.ts. */
import type { Reason } from './reasons.ts';

/** `plain` is a name that any data could have, such as `big.txt`, and `other` one with an extension that no test has. */
export type Role = 'test' | 'answer' | 'plain' | 'document' | 'tool' | 'other';

const PACKAGES = /(^|\/)(node_modules|site-packages|__pycache__)\//;
const IGNORED: readonly (readonly [RegExp, Reason])[] = [
  [/(^|\/)(\.|__MACOSX\/|\$RECYCLE\.BIN\/|~\$|Icon\r$)|:Zone\.Identifier$/i, 'litter'],
  [PACKAGES, 'packages'],
  [/~$|(^|\/)#[^/]*#$|\.(stale|bak|orig|old|rej|sw[op]|save|tmp|part|crdownload)$/i, 'backup'],
  [/(^|\/)(invalid[-_]\w+|data\/bad|(validator|checker)[-_]tests)\//i, 'invalid-case'],
  [/(^|\/)statement(s|-sections)\/([^/]+\/)?example\.\d+[^/]*$/i, 'example'],
];
export const INPUT = /^(in|inp|inputs?|stdin)$/;
const ANSWER = /^(out?|outp|outputs?|stdout|ans|answers?|sol|ok|res|results?|exp|expect(ed)?|cor)$/;
const TEST = /^(\d+|[a-z]|tc|(test|case|testcase|sample|example)s?|data|group|sub(task)?)$/;
const DOCUMENT = /^(readme|docs?|statements?|notes?|editorial|licen[cs]e|copying|authors|changelog|md|tex|rst|html?)$/;
const TOOL =
  /^(gen|prog|src|config|subtasks|limits|mapping|(generator|validator|visualizer|checker|grader|solution|submission|script|score|point|checksum)s?)$/;
const TEMPLATE = /^(makefile|manifest|requirements|configure|config\.h)\.in$/i;
const EXTENSION = /\.[a-z][a-z\d]*$/i;
/** Extensions that tell how a file is stored, and not what it is for. */
const FORMAT = /\.(txt|text|dat|data|tst|csv|tsv|xlsx?|ods|rtf|gz|xz|bz2|zst)(?=\.|$)/gi;
/** A letter stands for input or answer only in these places: `01.a`, `task.i1`, `O.1`. */
const LETTER = /(?<=\.)[aio](?=\d*(\.|$))|^[io](?=\.\d)/iy;
/** macOS spells an accent as a mark after its letter. */
export const WORD = /\d+|(\p{Lu}\p{M}*)?(\p{Ll}\p{M}*)+|(\p{Lu}\p{M}*)+(?![\p{Ll}\p{M}])|(\p{Lo}\p{M}*)+/gu;

const has = (words: readonly string[], kind: RegExp): boolean => words.some((word) => kind.test(word));
const isRole = (word: string): boolean => INPUT.test(word) || ANSWER.test(word);

/** Why a file is neither an input nor an output whatever it holds, if that is so. */
export function whyIgnored(name: string): Reason | undefined {
  return IGNORED.find(([pattern]) => pattern.test(name))?.[1];
}

/** Why no search enters a folder on the way to `name`, if that is so. No glob reaches what lies there. */
export function whyNotEntered(name: string): Reason | undefined {
  if (/(^|\/)\.[^/]*\//.test(name)) return 'litter';
  return PACKAGES.test(name) ? 'packages' : undefined;
}

export function roleOf(name: string): Role {
  const [file, ...folders] = name.replace(/\.gz$/i, '').split('/').reverse();
  const [own, parents] = [wordsOf(file), folders.map(wordsOf)];
  const [extension] = wordsOf(EXTENSION.exec(file)?.[0] ?? '');
  const mark = extension ?? own.findLast(isRole) ?? '';
  if (ANSWER.test(mark)) return 'answer';
  const isExplicit = extension || /\.in\./i.test(file) || (has(own, /\d/) && !has(own, TOOL));
  if (INPUT.test(mark) && isExplicit) return TEMPLATE.test(file) ? 'other' : 'test';
  if (has([own, ...parents].flat(), DOCUMENT)) return 'document';
  if (has([...own, ...(parents[0] ?? []).slice(-1)], TOOL)) return 'tool';
  if (extension) return 'other';
  for (const words of parents) {
    if (has(words.slice(-1), TOOL)) return 'tool';
    if (has(words, ANSWER)) return 'answer';
    if (has(words.slice(-1), INPUT)) return 'test';
  }
  return (mark || has(own, /\d/)) && own.every((word) => TEST.test(word) || isRole(word)) ? 'test' : 'plain';
}

/** Whether a file or its folder is called an answer. Unlike the role, that holds for `out/in01.txt` too. */
export function saysAnswer(name: string): boolean {
  return roleOf(name) === 'answer' || has(wordsOf(name.split('/').at(-2) ?? ''), ANSWER);
}

/** Whether a name is a test's by more than a number, which an output may have too. */
export function saysInput(name: string): boolean {
  return roleOf(name) === 'test' && has(name.split('/').flatMap(wordsOf), INPUT) && !saysAnswer(name);
}

/** The test's name, and then its folders from the innermost, less the words for input and answer. */
export function keyOf(name: string): string[] {
  const parts = name.split('/').map((part) => wordsOf(part).filter((word) => !isRole(word)));
  return parts.flatMap((words) => (words.length > 0 ? words.join(' ') : [])).reverse();
}

/** `sampleInput_02.txt` has the words sample, input and 02. */
export function wordsOf(part: string): string[] {
  const bare = withoutFormat(part);
  return Array.from(bare.matchAll(WORD), ({ 0: word, index }) => {
    LETTER.lastIndex = index;
    if (LETTER.test(bare)) return /^i$/i.test(word) ? 'in' : 'out';
    return word.normalize().toLowerCase();
  });
}

/** Leaves the rest of the name in its place. */
export function withoutFormat(name: string): string {
  return name.replace(FORMAT, (extension) => '.'.repeat(extension.length));
}
