import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../infra/local/script.ts';
import manifest from '../../package.json' with { type: 'json' };
import { run } from './command.ts';

/** Runs `npm pack` on what is in `dist/`, into a folder from `folderWith`. Returns the file's name. */
export async function packInto(folder): Promise<string> {
  // Packing the checkout itself would build again under the feet of the other tests.
  const { scripts: _, ...inert } = manifest;
  folder.write('source/package.json', JSON.stringify(inert));
  cpSync(join(ROOT, 'dist'), folder.path('source/dist'), {
    recursive: true,
    filter: (path) => !path.endsWith('.part'),
  });
  const { code, stderr } = await run('npm', ['pack', './source'], { cwd: folder.cwd });
  if (code !== 0) throw new Error(`npm pack failed: ${stderr}`);
  return `highway2-${manifest.version}.tgz`;
}
