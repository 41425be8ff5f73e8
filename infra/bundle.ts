import { join } from 'node:path';

/** The one Lambda bundle, which the local pipeline and the tests run. The same from `infra/` and `dist/`. */
export const BUNDLE_FOLDER = join(import.meta.dirname, '..', 'dist', 'lambda');

/**
 * The same bundle as the stack deploys it. CDK would zip a folder with the modes that some umask left on its files,
 * and Lambda cannot read a file that only its owner may.
 */
export const BUNDLE_ZIP = `${BUNDLE_FOLDER}.zip`;
