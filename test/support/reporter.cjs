// Mocha's spec reporter, which also leaves its counts in the file that HPI_TEST_COUNTS names.
/* eslint-disable @typescript-eslint/no-require-imports */
const { writeFileSync } = require('node:fs');
const { Mocha } = require('mocha');

module.exports = class extends Mocha.reporters.Spec {
  constructor(runner, options) {
    super(runner, options);
    runner.on('retry', (test, error) =>
      console.log(`    Trying again: ${test.title}\n      ${error.message}`),
    );
    runner.once('end', () => writeFileSync(process.env.HPI_TEST_COUNTS, JSON.stringify(runner.stats)));
  }
};
