import { findOnPath, run } from './project.mjs';

export function findChromium() {
  return process.env.CHROMIUM ?? findOnPath('chromium', 'chromium-browser', 'google-chrome');
}

/** What installing code-server needs. */
export const BUILD_TOOLS = ['g++', 'make', 'python3'];

/** The Debian packages that are not named after their command. */
const PACKAGES = { readelf: 'binutils' };

/** Sees that these commands are there. Only root on Debian installs them: others are told what to install. */
export function installSystemTools(commands) {
  const missing = commands
    .filter((name) => !(name === 'chromium' ? findChromium() : findOnPath(name)))
    .map((name) => PACKAGES[name] ?? name);
  if (missing.length === 0) return;
  if (process.getuid?.() !== 0 || !findOnPath('apt-get')) {
    throw new Error(
      `Please install ${missing.join(', ')} and try again. On Debian: sudo apt-get install ${missing.join(' ')}`,
    );
  }
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  run('apt-get', ['update', '-qq'], { env });
  run(
    'apt-get',
    ['install', '-qq', '-o', 'DPkg::Lock::Timeout=600', '--yes', '--no-install-recommends', ...missing],
    { env },
  );
}
