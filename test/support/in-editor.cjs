// The module that an editor runs in its extension host: mocha, on the files that HPI_TEST_FILES lists.
/* eslint-disable @typescript-eslint/no-require-imports */
const { appendFileSync } = require('node:fs');
const { format } = require('node:util');
const { Mocha } = require('mocha');
const reporter = require('./reporter.cjs');

exports.run = async () => {
  // An extension host's console is not a terminal, so the report goes through a file.
  Mocha.reporters.Base.consoleLog = (...args) =>
    appendFileSync(process.env.HPI_TEST_REPORT, `${format(...args)}\n`);
  const mocha = new Mocha({ reporter, timeout: 60_000, color: false });
  for (const file of JSON.parse(process.env.HPI_TEST_FILES)) mocha.addFile(file);
  const failures = await new Promise((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} failed in the editor.`);
};
