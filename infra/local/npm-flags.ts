/**
 * npm keeps every flag that comes before `--`, and runs the script without it. All that the script can see of such a
 * flag is the variable `npm_config_NAME`.
 */
import { spawnSync } from 'node:child_process';
import type { ParseArgsOptionsConfig } from 'node:util';
import { quoteForShell } from '../../src/base/shell.ts';
import { UsageError } from '../../src/cli/command.ts';

/**
 * npm has an `include` of its own, for kinds of dependency, and drops any other value, such as a glob. That leaves a
 * trace only because the project's .npmrc has this value: npm then overrides it with an empty variable.
 */
const INCLUDE_OF_NPMRC = 'prod';

/** `command` is how npm runs the script. @throws UsageError with the command to type, if npm kept one of `options`. */
export function refuseFlagsKeptByNpm(command: string, options: ParseArgsOptionsConfig, args: readonly string[]): void {
  const flags: string[] = [];
  /** Those written as `--out DIR`. npm took the flag for a switch, and passed its value on among `args`. */
  const partedFlags: string[] = [];
  for (const [name, { type, short }] of Object.entries(options)) {
    const value = typedValueOf(name) ?? (short && typedValueOf(short));
    if (!value) continue;
    if (type === 'boolean') flags.push(`--${name}`);
    else if (value === 'true') partedFlags.push(`--${name}`);
    else flags.push(...value.split('\n\n').map((each) => `--${name}=${each}`));
  }
  const kept = [...partedFlags, ...flags];
  if (kept.length === 0) return;
  // Nothing tells which of several arguments was a flag's value, and a guess could swap the inputs with --out.
  const isKnown = partedFlags.length === 0 || (partedFlags.length === 1 && args.length === 1);
  const line = isKnown ? [...partedFlags, ...args, ...flags].map(quoteForShell).join(' ') : 'ARGUMENTS';
  throw new UsageError(
    `npm kept ${kept.join(' ')} for itself. Put -- before the arguments, as in: ${command} -- ${line}`,
  );
}

/** The value of a setting, unless npm has it from somewhere other than its command line. */
function typedValueOf(name: string): string | undefined {
  const { [`npm_config_${name.replaceAll('-', '_')}`]: value, ...env } = process.env;
  if (name === 'include' && value === '') return 'GLOB';
  if (!value || (name === 'include' && value === INCLUDE_OF_NPMRC)) return undefined;
  if (!env.npm_execpath) return value;
  const fromFiles = spawnSync(process.execPath, [env.npm_execpath, 'config', 'get', name], { env, encoding: 'utf8' });
  return fromFiles.stdout.trim() === value ? undefined : value;
}
