/** The manual's own text, for the tests that run it. Pages are named from the project's folder. */
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const ROOT = join(import.meta.dirname, '..', '..');

export const PAGES = ['README.md', 'CONTRIBUTING.md', 'CHANGELOG.md', ...globSync('docs/**/*.md', { cwd: ROOT })];

/** A whole page, or what stands between a heading and the next. */
export function textOf(page: string, heading?: string): string {
  const text = readFileSync(join(ROOT, page), 'utf8');
  if (heading === undefined) return text;
  const section = text.split(/^#+ /m).find((part) => part.startsWith(`${heading}\n`));
  if (!section) throw new Error(`${page} has no heading "${heading}"`);
  return section;
}

/** Blocks in a list item are indented, and are given without that. */
function blocksIn(text: string): { language: string; code: string }[] {
  const blocks = text.matchAll(/^( *)```(\w*)\n(.*?)^\1```$/gms);
  return [...blocks].map(([, indent, language, code]) => ({
    language,
    code: code.replace(new RegExp(`^${indent}`, 'gm'), ''),
  }));
}

export const allBlocks = (page: string, heading?: string) => blocksIn(textOf(page, heading));

export function codeBlocks(page: string, language: string, heading?: string): string[] {
  return allBlocks(page, heading).flatMap((block) => (block.language === language ? block.code : []));
}

/** The `text` block that follows a block of shell under the same heading, and shows what that prints. */
export function outputShownFor(page: string, recipe: string): string | undefined {
  const sections = textOf(page).split(/^#+ /m).map(blocksIn);
  const blocks = sections.find((section) => section.some(({ code }) => code === recipe)) ?? [];
  const next = blocks[blocks.findIndex(({ code }) => code === recipe) + 1];
  return next?.language === 'text' ? next.code : undefined;
}

/** The code within the sentences and the tables, on one line each. */
export function codeSpans(page: string, heading?: string): string[] {
  const prose = textOf(page, heading).replace(/^( *)```.*?^\1```$/gms, '');
  return [...prose.matchAll(/`([^`]+)`/g)].map(([, span]) => span.replace(/\s*\n\s*/g, ' '));
}
