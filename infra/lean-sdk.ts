/** Lets esbuild drop more of the SDK from the Lambda bundle, all of which a cold start has to parse. */
import { readFileSync } from 'node:fs';
import type { Plugin } from 'esbuild';

export const leanSdk: Plugin = {
  name: 'lean-sdk',
  setup: ({ onLoad, onResolve }) => {
    // Only calls that answer with a stream of events load this, and a job makes none. A module
    // that is imported on demand would be kept whole, with all that it imports.
    onResolve({ filter: /^@smithy\/core\/event-streams$/ }, ({ kind }) =>
      kind === 'dynamic-import' ? { external: true } : undefined,
    );
    // A computed key may run code, for all that esbuild knows, so it would keep the schema of every S3 call.
    onLoad({ filter: /client-s3.dist-es.schemas.schemas_\d+\.js$/ }, ({ path }) => ({
      contents: withLiteralKeys(readFileSync(path, 'utf8')),
    }));
  },
};

/** After `const _h = "http";`, turns `{ [_h]: 1 }` into `{ ["http"]: 1 }`. */
function withLiteralKeys(source: string): string {
  const constants = new Map(
    [...source.matchAll(/^const (\w+) = ("[^"\\]*");$/gm)].map(([, name, text]) => [name, text]),
  );
  return source.replace(/\[(\w+)\]:/g, (_, name: string) => `[${constants.get(name) ?? name}]:`);
}
