/** Builds `dist/`: the library, the command, the construct, the submission, the SDK and the Lambda bundle. */
import { chmodSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type BuildOptions, build, type Metafile, type Plugin } from 'esbuild';
import manifest from '../package.json' with { type: 'json' };

const ROOT = join(import.meta.dirname, '..');

// CommonJS starts faster than ESM, and both `import` and `require` can load it on every Node 20.
const COMMON = {
  absWorkingDir: ROOT,
  bundle: true,
  platform: 'node',
  format: 'cjs',
  write: false,
  // A real import() starts the loader of ES modules, which runs every getter: for node:http, it loads all of undici.
  supported: { 'dynamic-import': false },
} as const;

/**
 * The SDK is shipped, and not installed: its packages ask for each other by open ranges, which lead to releases
 * that drop Node 20. It has a file of its own, so that only the batch commands load it.
 */
const SDK_PACKAGES = /^(@aws-sdk\/|@smithy\/|https-proxy-agent$)/;
const sdkImports = new Set<string>();
const sdkApart: Plugin = {
  name: 'sdk-apart',
  setup: ({ onResolve }) =>
    onResolve({ filter: SDK_PACKAGES }, ({ path }) => {
      sdkImports.add(path);
      return { path: './sdk.js', external: true };
    }),
};

/** The command has two bundles: src/cli/main.ts says why. */
const fullApart: Plugin = {
  name: 'full-apart',
  setup: ({ onResolve }) => onResolve({ filter: /^\.\/full\.ts$/ }, () => ({ path: './cli-full.js', external: true })),
};

const PACKAGE: BuildOptions = {
  outdir: 'dist',
  target: 'node20',
  // A package that is ESM only, such as p-map, is a dev dependency and goes inside.
  external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies, ...manifest.peerDependencies }),
  define: { 'import.meta.dirname': '__dirname' },
  // Puts the values of named constants into the solver's loops.
  minifySyntax: true,
  entryPoints: {
    cli: 'src/cli/main.ts',
    'cli-full': 'src/cli/full.ts',
    index: 'src/index.ts',
    infra: 'infra/index.ts',
  },
  plugins: [sdkApart, fullApart],
};

const SDK: BuildOptions = {
  outfile: 'dist/sdk.js',
  target: 'node20',
  // Names stay, since the SDK tells some classes by them.
  minifySyntax: true,
  minifyWhitespace: true,
  mainFields: ['module', 'main'],
  // For a kind of proxy login that is never asked for.
  external: ['kerberos'],
  // It warns of its future releases, which this copy will not meet.
  define: { 'process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED': '"true"' },
};

/** Not minified, so that whoever submits it can read it. */
const SUBMISSION: BuildOptions = {
  entryPoints: { submission: 'src/cli/commands/submission/standalone-solver.ts' },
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
  // For the stacks that `npm run invoke` logs.
  sourcemap: true,
  sourcesContent: false,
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

/** The name, version and licence of each package that has code in a bundle. */
function noticesOf({ inputs }: Metafile): string {
  const folders = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const packagesByLicence = new Map<string, string[]>();
  for (const folder of [...new Set(folders)].sort()) {
    const read = (name: string): string => readFileSync(join(ROOT, folder, name), 'utf8').trim();
    const { name, version, license } = JSON.parse(read('package.json'));
    const file = readdirSync(join(ROOT, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    const text: string = file ? read(file) : license;
    packagesByLicence.set(text, [...(packagesByLicence.get(text) ?? []), `Package: ${name}@${version}`]);
  }
  return [...packagesByLicence].map(([text, packages]) => `${packages.join('\n')}\n\n${text}\n`).join('\n\n');
}

async function bundle(options: BuildOptions): Promise<Metafile> {
  const { outputFiles, metafile } = await build({ ...options, ...COMMON, metafile: true });
  for (const { path, contents } of outputFiles) replace(path, contents);
  return metafile;
}

for (const options of [PACKAGE, SUBMISSION, LAMBDA]) await bundle(options);
const contents = [...sdkImports]
  .sort()
  .map((path) => `export * from '${path}';`)
  .join('\n');
const sdk = await bundle({ ...SDK, stdin: { contents, resolveDir: ROOT } });
replace(join(ROOT, 'dist/sdk.licences.txt'), noticesOf(sdk));
// The bundle gets its own, so that it loads wherever its folder is copied to.
for (const folder of ['dist', 'dist/lambda']) replace(join(ROOT, folder, 'package.json'), '{ "type": "commonjs" }\n');
chmodSync(join(ROOT, 'dist/cli.js'), 0o755);
