// Installs what the tests in the real editor need: chromium and code-server.
import { chosenVersion, installCodeServer } from './lib/code-server.mjs';
import { main } from './lib/project.mjs';
import { BUILD_TOOLS, installSystemTools } from './lib/system-tools.mjs';

await main(() => {
  installSystemTools(['chromium', ...BUILD_TOOLS]);
  installCodeServer(chosenVersion);
});
