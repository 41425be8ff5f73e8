/** Builds `dist/`: the library, the command, the construct, the submission, the SDK and the Lambda bundle. */
import { chmodSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { ZipFile } from 'yazl';
import manifest from '../../package.json' with { type: 'json' };
import { BUNDLE_FOLDER, BUNDLE_ZIP } from '../bundle.ts';
import { noticesOf } from './notices.ts';

const ROOT = join(import.meta.dirname, '..', '..');
const DECODER = '@exodus/bytes/encoding-lite.js';

// CommonJS starts faster than ESM, and both `import` and `require` can load it on every Node 20.
const COMMON = {
  absWorkingDir: ROOT,
  bundle: true,
  platform: 'node',
  format: 'cjs',
  // A real import() starts the loader of ES modules, which runs every getter: for node:http, it loads all of undici.
  supported: { 'dynamic-import': false },
  alias: { [DECODER]: './infra/build/small-decoder.ts' },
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
  // Loading it on first use would take esbuild's helpers, and the judge's 50 kB have no room for them.
  alias: { [DECODER]: './node_modules/@exodus/bytes/encoding-browser.browser.js' },
  banner: {
    js: `// Highway 2, solved exactly in O(n m log n). From highway2 ${manifest.version}, under the MIT licence.`,
  },
};

const LAMBDA: BuildOptions = {
  entryPoints: { index: 'lambda/handler.ts' },
  outdir: 'dist/lambda',
  target: 'node24',
  minify: true,
  // For the stacks that `npm run invoke` logs. The map is not deployed.
  sourcemap: true,
  sourcesContent: false,
  // esbuild exports a getter, but a tracing layer must be able to put its wrapper in the handler's place.
  footer: { js: 'module.exports = { handler: module.exports.handler };' },
  // The SDK's ESM sources let esbuild drop what the handler does not call.
  mainFields: ['module', 'main'],
  alias: { ...COMMON.alias, '@aws-sdk/credential-provider-node': './lambda/credentials.ts' },
};

/** By renaming, so that a pipeline that is running from `dist/` never loads half a file. */
function replace(path: string, contents: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  const draft = join(ROOT, 'dist', `.${process.pid}.part`);
  writeFileSync(draft, contents);
  renameSync(draft, path);
}

/** Users copy these alone, so their notices go inside. */
const COPIED_ALONE = ['dist/cli.js', 'dist/submission.js'];

/** Any other bundle that holds a package gets a file of their notices beside it. */
async function bundle(options: BuildOptions): Promise<void> {
  const { outputFiles, metafile } = await build({ ...COMMON, ...options, write: false, metafile: true });
  for (const { path, text } of outputFiles) {
    const name = relative(ROOT, path).replaceAll(sep, '/');
    const notices = noticesOf(ROOT, Object.keys(metafile.outputs[name].inputs));
    const isInside = COPIED_ALONE.includes(name);
    replace(path, isInside ? `${text}\n/*!\n${notices}*/\n` : text);
    if (notices && !isInside) replace(path.replace(/\.js$/, '.licences.txt'), notices);
  }
}

/** Fixed modes and times, and no compression, so that one source gives the same bytes on every machine. */
function zipOf(folder: string, names: readonly string[]): Promise<Buffer> {
  const zip = new ZipFile();
  // A zip's time has no zone, so this is a local date.
  const fixed = { mode: 0o100644, mtime: new Date(2000, 0, 1), forceDosTimestamp: true, compress: false };
  for (const name of names) zip.addBuffer(readFileSync(join(folder, name)), name, fixed);
  zip.end();
  return buffer(zip.outputStream);
}

for (const options of [PACKAGE, SUBMISSION, LAMBDA]) await bundle(options);
const contents = [...sdkImports]
  .sort()
  .map((path) => `export * from '${path}';`)
  .join('\n');
await bundle({ ...SDK, stdin: { contents, resolveDir: ROOT } });
// The bundle gets its own, so that it loads wherever its folder is copied to.
for (const folder of ['dist', 'dist/lambda']) replace(join(ROOT, folder, 'package.json'), '{ "type": "commonjs" }\n');
replace(BUNDLE_ZIP, await zipOf(BUNDLE_FOLDER, ['index.js', 'index.licences.txt', 'package.json']));
chmodSync(join(ROOT, 'dist/cli.js'), 0o755);
