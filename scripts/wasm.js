// Compiles wasm/ into exec/wasm/binary.ts. With --check, fails if that file is out of date instead.
// The result is checked in, so that a build needs no compiler, and it is text, so that any bundler keeps it.
import { Buffer } from 'node:buffer';
import { readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const TARGET = 'exec/wasm/binary.ts';
const PAGES = '256';
const FLAGS = [
  ...['-O3', '--enable', 'simd', '--runtime', 'stub', '--noAssert', '--outFile', 'kernels.wasm'],
  ...['--initialMemory', PAGES, '--maximumMemory', PAGES],
];

let binary;
const { error } = await asc.main(['wasm/index.ts', ...FLAGS], {
  stderr: process.stderr,
  writeFile: (_, contents) => void (binary = contents),
});
if (error) process.exit(1);

const lines = Buffer.from(binary)
  .toString('base64')
  .match(/.{1,100}/g);
const source = `// Made from wasm/ by \`npm run wasm\`.\nexport const BINARY: string = \`\n${lines.join('\n')}\n\`;\n`;
if (!process.argv.includes('--check')) writeFileSync(TARGET, source);
else if (readFileSync(TARGET, 'utf8') !== source) {
  console.error(`${TARGET} is out of date. Run npm run wasm.`);
  process.exitCode = 1;
}
