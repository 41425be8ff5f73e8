/** The manual's own text, for the tests that run it. Pages are named from the project's folder. */
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const ROOT = join(import.meta.dirname, '..', '..');

export const PAGES = ['README.md', ...globSync('docs/*.md', { cwd: ROOT })];

/** A whole page, or what stands between a heading and the next. */
export function textOf(page: string, heading?: string): string {
  const text = readFileSync(join(ROOT, page), 'utf8');
  if (heading === undefined) return text;
  const section = text.split(/^#+ /m).find((part) => part.startsWith(`${heading}\n`));
  if (!section) throw new Error(`${page} has no heading "${heading}"`);
  return section;
}

/** Blocks in a list item are indented, and are given without that. */
export function codeBlocks(page: string, language: string, heading?: string): string[] {
  const blocks = textOf(page, heading).matchAll(new RegExp(`^( *)\`\`\`${language}\n(.*?)^\\1\`\`\`$`, 'gms'));
  return [...blocks].map(([, indent, block]) => block.replace(new RegExp(`^${indent}`, 'gm'), ''));
}
