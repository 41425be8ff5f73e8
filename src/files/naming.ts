/** What a file's name says about it. The contents come first: see classify.ts. */
import type { Reason } from './reasons.ts';

/** `plain` is a name that any data could have, such as `big.txt`, and `other` one with an extension that no test has. */
export type Role = 'test' | 'answer' | 'plain' | 'document' | 'tool' | 'other';

/** A stretch of a name, from `start` to just before `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Word extends Span {
  /** In lower case. */
  readonly text: string;
}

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
export const EXTENSION = /\.[a-z][a-z\d]*$/i;
/** Extensions that tell how a file is stored, and not what it is for. */
export const FORMAT = /\.(txt|text|dat|data|tst|csv|tsv|xlsx?|ods|rtf|gz|xz|bz2|zst)(?=\.|$)/gi;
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
  return keyWordsOf(name).map((words) => words.map(({ text }) => text).join(' '));
}

/** The same as words, each with its place in `name`. Those in `kept` stay whatever they mean. */
export function keyWordsOf(name: string, kept?: ReadonlySet<string>): Word[][] {
  const parts: Word[][] = [];
  let offset = 0;
  for (const part of name.split('/')) {
    const words = locateWords(part, offset).filter(({ text }) => !isRole(text) || kept?.has(text));
    if (words.length > 0) parts.push(words);
    offset += part.length + 1;
  }
  return parts.reverse();
}

/** In `ok.in` and `ok/input.txt`, the word for an answer can only be the test's name. */
export function answerWordsAsNames(input: string): string[] {
  const parts = input.split('/').map(wordsOf);
  return parts.flatMap((words) => (words.every(isRole) ? words.filter((word) => ANSWER.test(word)) : []));
}

/** `sampleInput_02.txt` has the words sample, input and 02. */
export function wordsOf(part: string): string[] {
  return locateWords(part, 0).map(({ text }) => text);
}

function locateWords(part: string, offset: number): Word[] {
  const bare = part.replace(FORMAT, (extension) => '.'.repeat(extension.length));
  const words: Word[] = [];
  for (let match = WORD.exec(bare); match; match = WORD.exec(bare)) {
    let text = match[0].normalize().toLowerCase();
    LETTER.lastIndex = match.index;
    if (LETTER.test(bare)) text = text === 'i' ? 'in' : 'out';
    words.push({ text, start: offset + match.index, end: offset + WORD.lastIndex });
  }
  return words;
}
