/** The manual's links, and the pages that the code names. */
import { existsSync, globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const ROOT = join(import.meta.dirname, '..');
const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const find = (patterns) => globSync(patterns, { cwd: ROOT });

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
  const links = find(['*.md', 'docs/*.md']).flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https:)(.+?)\)/g)].map(([, link]) =>
      link.startsWith('#') ? page + link : join(dirname(page), link),
    ),
  );
  expect(links.length).toBeGreaterThan(0);
  expect(links.filter((link) => !resolves(link))).toEqual([]);
});

test('so does every page that the code names', () => {
  const links = find('{src,lambda,infra,test}/**/*.ts').flatMap(
    (file) => read(file).match(/docs\/\w[\w-]*\.md(#[\w-]+)?/g) ?? [],
  );
  expect(links.length).toBeGreaterThan(0);
  expect(links.filter((link) => !resolves(link))).toEqual([]);
});

test('the README or CONTRIBUTING.md lists every page', () => {
  const lists = read('README.md') + read('CONTRIBUTING.md');
  expect(find('docs/*.md').filter((page) => !lists.includes(`](${page})`))).toEqual([]);
});
