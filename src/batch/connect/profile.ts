/** The AWS profile whose settings the client follows. */
import { getHomeDir, parseKnownFiles, readFile } from '@smithy/core/config';
import { codeOf, describeError } from '../../base/describe-error.ts';
import { FatalError } from '../failures/errors.ts';
import type { Target } from './target.ts';

/** A section of the AWS config files. A nested setting has a name such as `s3.endpoint_url`. */
type Section = Readonly<Record<string, string | undefined>>;

export interface Profile {
  /** Absent if the user named none. */
  readonly name?: string;
  readonly settings: Section;
  /** The section that its setting `services` names, if there is one. */
  readonly services?: Section;
}

/** The local pipeline's. */
export const NO_PROFILE: Profile = { settings: {} };

/** @throws FatalError for a name that no file has, since the endpoint that the user meant would be dropped. */
export async function readProfile(target: Target): Promise<Profile> {
  if (target.local) return NO_PROFILE;
  const name = signingProfileOf(target) || process.env.AWS_DEFAULT_PROFILE || undefined;
  await requireReadable(process.env.AWS_CONFIG_FILE || '~/.aws/config');
  await requireReadable(process.env.AWS_SHARED_CREDENTIALS_FILE || '~/.aws/credentials');
  const sections = new Map(Object.entries(await parseKnownFiles({})));
  const settings = sections.get(name ?? 'default');
  if (!settings && name && name !== 'default') {
    throw new FatalError(`the AWS config files have no settings for the profile "${name}": check its name`);
  }
  return { name, settings: settings ?? {}, services: sections.get(`services.${settings?.services}`) };
}

/** The SDK takes a file that it cannot read for an empty one, and so would drop its endpoints. @throws FatalError */
async function requireReadable(file: string): Promise<void> {
  const path = file.replace(/^~(?=\/)/, getHomeDir);
  try {
    if ((await readFile(path)).includes('\0')) throw new Error('save it as UTF-8');
  } catch (error) {
    const isMissing = ['ENOENT', 'ENOTDIR'].includes(codeOf(error));
    if (!isMissing) throw new FatalError(`cannot read the AWS config file ${path}: ${describeError(error)}`);
  }
}

/** The named profile whose credentials sign. Keys in the environment win over `AWS_DEFAULT_PROFILE` alone. */
export function signingProfileOf({ profile }: Target): string | undefined {
  const { AWS_PROFILE, AWS_DEFAULT_PROFILE, AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY } = process.env;
  const hasKeys = AWS_ACCESS_KEY_ID && AWS_SECRET_ACCESS_KEY;
  return profile || AWS_PROFILE || (!hasKeys && AWS_DEFAULT_PROFILE) || undefined;
}
