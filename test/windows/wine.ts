/** Node 20 for Windows, in a Wine prefix that lasts as long as this process. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import lock from '../../package-lock.json' with { type: 'json' };
import { CACHES, installFromCondaForge, isInstalled } from '../support/longer.ts';

/** Node 24 does not start under Wine 8. */
const NODE = 'nodejs=20.20';
/** The binary must be of the version that is installed. */
const KOFFI = `@koromix/koffi-win32-x64@${lock.packages['node_modules/koffi'].version}`;
const CACHE = join(CACHES, 'highway2-windows');
export const NODE_EXE = join(CACHE, 'env/node.exe');
/** Only to end a hang. */
const TIMEOUT_MS = 300_000;

export const windowsPath = (path: string) => `Z:${path.replaceAll('/', '\\')}`;

export const missingTools = () => ['wine', 'wineserver', 'micromamba'].filter((name) => !isInstalled(name));

function installPackages() {
  const stamp = join(CACHE, `${NODE}+${KOFFI.replaceAll('/', '+')}.done`);
  if (existsSync(stamp) && existsSync(NODE_EXE)) return;
  rmSync(CACHE, { recursive: true, force: true });
  installFromCondaForge(CACHE, ['--platform', 'win-64', '--no-deps', NODE]);
  // Without --force, npm refuses a package that is for another system.
  const flags = ['--force', '--ignore-scripts', '--no-save', '--no-bin-links', '--no-audit', '--loglevel=error'];
  execFileSync('npm', ['install', '--prefix', CACHE, ...flags, KOFFI], { stdio: 'inherit' });
  writeFileSync(stamp, '');
}

/** Returns the prefix's drive C, and a function that runs a Windows program. */
export async function startWine() {
  installPackages();
  const home = mkdtempSync(join(tmpdir(), 'highway2-wine-'));
  const { DISPLAY: _, WAYLAND_DISPLAY: __, ...inherited } = process.env;
  const env = {
    ...inherited,
    WINEPREFIX: home,
    TMPDIR: home,
    WINEDEBUG: '-all',
    // Wine would offer to download Mono and Gecko, and add entries to the desktop's menu.
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
    WINEPATH: windowsPath(dirname(NODE_EXE)),
    NODE_PATH: windowsPath(join(CACHE, 'node_modules')),
    NODE_SKIP_PLATFORM_CHECK: '1',
  };
  const server = (flag) => spawnSync('wineserver', [flag], { env, stdio: 'ignore' });
  process.on('exit', () => {
    // These kill the processes of this prefix alone, and wait for them.
    server('-k');
    server('-w');
    rmSync(home, { recursive: true, force: true });
  });
  for (const signal of ['SIGHUP', 'SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
  // It stays up for a minute between programs, and then ends by itself even if this process was killed.
  server('-p60');

  let runs = 0;
  async function wine(args: string[], cwd = home) {
    // Node for Windows fails with EBADF on a Unix pipe, so its streams are files.
    const files = ['in', 'out', 'err'].map((name) => join(home, `${runs}.${name}`));
    runs++;
    const stdio = files.map((file) => openSync(file, 'w+'));
    const [code] = await once(spawn('wine', args, { cwd, env, stdio, timeout: TIMEOUT_MS }), 'exit');
    for (const descriptor of stdio) closeSync(descriptor);
    return { code, stdout: readFileSync(files[1], 'utf8'), stderr: readFileSync(files[2], 'utf8') };
  }

  const boot = await wine(['wineboot', '--init']);
  if (boot.code !== 0) throw new Error(`Wine did not start: ${boot.stderr}`);
  return { drive: join(home, 'drive_c'), wine };
}
