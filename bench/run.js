// Runs each engine in a process of its own, checks that the answers agree, and prints the times.
// Usage: npm run bench [-- suite ...]
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { report } from './report.js';

const SUITES = ['sorted-groups'];
const measure = fileURLToPath(new URL('./measure.js', import.meta.url));

const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !SUITES.includes(name));
if (unknown) throw new Error(`Unknown suite "${unknown}". The suites are ${SUITES.join(', ')}.`);

for (const name of chosen.length > 0 ? chosen : SUITES) {
  const suite = await import(`./${name}/suite.js`);
  const files = await suite.generate();
  const results = suite.engines.map((engine) => {
    const args = [...(engine.nodeFlags ?? []), measure, name, JSON.stringify({ ...engine, files })];
    const output = execFileSync(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
    return { ...engine, ...JSON.parse(String(output)) };
  });
  report(suite, results);
}
