/** The manual's links and blocks, and the pages that the code names. test/recipes runs the blocks. */
import { existsSync, globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { FAILURE_FILTER } from '../src/cli/function-log.ts';
import { allBlocks, codeBlocks, PAGES, textOf } from './support/manual.ts';

const ROOT = join(import.meta.dirname, '..');
const read = (path) => readFileSync(join(ROOT, path), 'utf8');

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

function resolves(link) {
  const [path, anchor] = link.split('#');
  return existsSync(join(ROOT, path)) && (anchor === undefined || anchorsOf(path).includes(anchor));
}

test('every link between the pages resolves', () => {
  const links = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https:)(.+?)\)/g)].map(([, link]) =>
      link.startsWith('#') ? page + link : join(dirname(page), link),
    ),
  );
  expect(links.length).toBeGreaterThan(0);
  expect(links.filter((link) => !resolves(link))).toEqual([]);
});

test('so does every page that the code names', () => {
  const links = globSync('{.ci,src,lambda,infra,test}/**/*.{ts,cjs,py}', { cwd: ROOT }).flatMap(
    (file) => read(file).match(/docs\/\w[\w/-]*\.md(#[\w-]+)?/g) ?? [],
  );
  expect(links.length).toBeGreaterThan(0);
  expect(links.filter((link) => !resolves(link))).toEqual([]);
});

test("the README's table lists every page", () => {
  const table = textOf('README.md', 'Docs');
  expect(PAGES.filter((page) => page.startsWith('docs') && !table.includes(`](${page})`))).toEqual([]);
});

test('no block of shell has a comment, which zsh would take for arguments', () => {
  const lines = PAGES.flatMap((page) => codeBlocks(page, 'sh')).flatMap((block) => block.split('\n'));
  expect(lines.length).toBeGreaterThan(0);
  expect(lines.filter((line) => /(^|\s)#/.test(line))).toEqual([]);
});

test('every block of shell is marked sh, so that the tests find it', () => {
  const languages = new Set(PAGES.flatMap((page) => allBlocks(page)).map(({ language }) => language));
  expect([...languages].sort()).toEqual(['bat', 'json', 'mermaid', 'python', 'sh', 'text', 'ts']);
});

test("the manual's filter for the log is the one that the commands print", () => {
  expect(textOf('docs/monitoring.md')).toContain(` '${FAILURE_FILTER}'\n`);
});
