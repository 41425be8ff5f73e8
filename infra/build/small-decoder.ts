/**
 * The build puts this in place of the decoder. It is the same package's edition for browsers, which leaves the work
 * to the platform's TextDecoder, so it is a tenth of the size and loads no Node module. `require` makes esbuild run it
 * on first use, and a clean file needs no decoder.
 */
export function legacyHookDecode(bytes: Uint8Array): string {
  return require('../../node_modules/@exodus/bytes/encoding-browser.browser.js').legacyHookDecode(bytes);
}
