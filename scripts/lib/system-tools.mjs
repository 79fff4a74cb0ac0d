import { findOnPath, run } from './project.mjs';

export function findChromium() {
  return process.env.CHROMIUM ?? findOnPath('chromium', 'chromium-browser', 'google-chrome');
}

/** Each name is both a command and its Debian package. Only root on Debian installs them. */
export function installSystemTools(names) {
  const missing = names.filter((name) => !(name === 'chromium' ? findChromium() : findOnPath(name)));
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
