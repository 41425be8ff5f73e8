/** The licence notices that a bundle owes to the packages inside it. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The name, version and notices of each package that one of `sources` lies in. Empty if none does. */
export function noticesOf(root: string, sources: readonly string[]): string {
  const folders = sources.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const packagesByText = new Map<string, string[]>();
  for (const folder of [...new Set(folders)].sort()) {
    const read = (name: string): string => readFileSync(join(root, folder, name), 'utf8').trim();
    const { name, version, license } = JSON.parse(read('package.json'));
    const files = readdirSync(join(root, folder)).filter((entry) => /^(licen[cs]e|notice)/i.test(entry));
    const text: string = files.sort().map(read).join('\n\n') || license;
    packagesByText.set(text, [...(packagesByText.get(text) ?? []), `Package: ${name}@${version}`]);
  }
  return [...packagesByText].map(([text, packages]) => `${packages.join('\n')}\n\n${text}\n`).join('\n\n');
}
