/** Builds `dist/`: the library, the command, the construct, the submission and the Lambda bundle. */
import { chmodSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type BuildOptions, build } from 'esbuild';
import manifest from '../package.json' with { type: 'json' };

const ROOT = join(import.meta.dirname, '..');

// CommonJS starts faster than ESM, and both `import` and `require` can load it on every Node 20.
const COMMON = { absWorkingDir: ROOT, bundle: true, platform: 'node', format: 'cjs', write: false } as const;

const PACKAGE: BuildOptions = {
  entryPoints: { index: 'src/index.ts', cli: 'src/cli/main.ts', infra: 'infra/index.ts' },
  outdir: 'dist',
  target: 'node20',
  // p-map is ESM only, so it is a dev dependency and goes inside.
  external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
  define: { 'import.meta.dirname': '__dirname' },
  // Puts the values of named constants into the solver's loops.
  minifySyntax: true,
};

/** Not minified, so that whoever submits it can read it. */
const SUBMISSION: BuildOptions = {
  entryPoints: { submission: 'src/cli/submitted.ts' },
  outdir: 'dist',
  target: 'node16',
  minifySyntax: true,
  banner: {
    js: `// Highway 2, solved exactly in O(n m log n). From highway2 ${manifest.version}, under the MIT licence.`,
  },
};

const LAMBDA: BuildOptions = {
  entryPoints: { index: 'lambda/handler.ts' },
  outdir: 'dist/lambda',
  target: 'node24',
  minify: true,
  // The SDK's ESM sources let esbuild drop what the handler does not call.
  mainFields: ['module', 'main'],
  alias: { '@aws-sdk/credential-provider-node': './lambda/credentials.ts' },
};

/** By renaming, so that a pipeline that is running from `dist/` never loads half a file. */
function replace(path: string, contents: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  const draft = join(ROOT, 'dist', `.${process.pid}.part`);
  writeFileSync(draft, contents);
  renameSync(draft, path);
}

for (const options of [PACKAGE, SUBMISSION, LAMBDA]) {
  const { outputFiles } = await build({ ...options, ...COMMON });
  for (const { path, contents } of outputFiles) replace(path, contents);
}
// The bundle gets its own, so that it loads wherever its folder is copied to.
for (const folder of ['dist', 'dist/lambda']) replace(join(ROOT, folder, 'package.json'), '{ "type": "commonjs" }\n');
chmodSync(join(ROOT, 'dist/cli.js'), 0o755);
