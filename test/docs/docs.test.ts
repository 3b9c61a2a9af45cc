/** Compiles and runs the code in the README and the manual. */
import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { globSync } from 'tinyglobby';
import ts from 'typescript';
import { beforeAll, describe, expect, test } from 'vitest';
import { newFolder } from '../support/sessions.js';

const here = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const project = here('../..');
const run = promisify(execFile);

const pages = globSync(['README.md', 'docs/**/*.md'], { cwd: project })
  .sort()
  .map((page) => ({ page, text: readFileSync(join(project, page), 'utf8') }));

const blocks = pages.flatMap(({ page, text }) =>
  [...text.matchAll(/^```(\w*)\n(.*?)^```$/gms)].map(({ 1: language, 2: code, index }) => {
    const place = `${page}:${text.slice(0, index).split('\n').length}`;
    return { place, language, code };
  }),
);
const blocksIn = (...languages) => blocks.filter(({ language }) => languages.includes(language));

describe('compiles', () => {
  const options = {
    strict: true,
    skipLibCheck: true,
    types: ['node'],
    lib: ['lib.esnext.d.ts'],
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.NodeNext,
  };
  const fileOf = (place: string) => here(`${place.replace(/\W/g, '-')}.ts`);
  let program;

  beforeAll(async () => {
    const globals = Object.keys(await import('./given.js'))
      .map((name) => `declare const ${name}: typeof import('./given.js').${name};`)
      .join('\n');
    const sources = new Map([
      [here('globals.d.ts'), globals],
      ...blocksIn('ts').map(({ place, code }) => [fileOf(place), code]),
    ]);
    const host = ts.createCompilerHost(options);
    const { readFile } = host;
    host.readFile = (path) => sources.get(path) ?? readFile(path);
    program = ts.createProgram([...sources.keys()], options, host);
  }, 120_000);

  test.each(blocksIn('ts'))('$place', ({ place }) => {
    const file = program.getSourceFile(fileOf(place));
    const errors = [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ];
    expect(
      errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
    ).toEqual([]);
  });
});

function toJavaScript(code: string) {
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext };
  return ts.transpileModule(code, { compilerOptions }).outputText;
}

/** Hands the value of each statement to `force`, which runs those that are datasets. */
function forcing(code: string) {
  const { statements } = ts.createSourceFile('example.ts', code, ts.ScriptTarget.ESNext, true);
  const forced = statements.map((statement) => {
    if (ts.isExpressionStatement(statement))
      return `await force(${statement.expression.getText()});`;
    const name =
      ts.isVariableStatement(statement) && statement.declarationList.declarations[0].name;
    return (
      statement.getText() + (name && ts.isIdentifier(name) ? `await force(${name.text});` : '')
    );
  });
  return forced.join('\n');
}

describe('runs', () => {
  const root = newFolder();
  // A cluster is more than this test has.
  const examples = blocksIn('ts', 'js').filter(({ code }) => !code.includes('remote:'));
  const commands = blocksIn('sh')
    .flatMap(({ code }) => code.split('\n'))
    .filter((line) => /\bsortframe (sql|groups|schema) /.test(line) && !line.includes('--remote'))
    .map((line) => line.replace('npx ', ''));
  let errors;

  function write(name: string, text: string) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
    return name;
  }

  beforeAll(async () => {
    const modules = join(root, 'node_modules');
    write('package.json', '{ "type": "module" }');
    mkdirSync(join(modules, '.bin'), { recursive: true });
    symlinkSync(project, join(modules, 'sortframe'));
    symlinkSync(join(project, 'lib/src/cli/bin.js'), join(modules, '.bin/sortframe'));
    symlinkSync(join(project, 'node_modules/zod'), join(modules, 'zod'));
    write('given.mjs', toJavaScript(readFileSync(here('given.ts'), 'utf8')));
    for (const { code } of blocksIn('js')) {
      const name = /^\/\/ (\S+\.js)\n/.exec(code)?.[1];
      if (name) write(`files/${name}`, code);
    }
    const files = examples.map(({ code }, i) =>
      write(`${i}/example.mjs`, toJavaScript(forcing(code))),
    );
    await run(process.execPath, [here('run-examples.js'), 'errors.json', ...files], { cwd: root });
    errors = JSON.parse(readFileSync(join(root, 'errors.json'), 'utf8'));
  }, 120_000);

  test.each(examples.map(({ place }, i) => [place, i]))('%s', (_, i) => {
    expect(errors[i]).toBeNull();
  });

  test.each(commands.map((command, i) => [command, i]))('%s', async (command, i) => {
    const cwd = join(root, `command-${i}`);
    // The first example is the README's, whose output a command reads.
    cpSync(join(root, '0'), cwd, { recursive: true });
    const output = / (?:-o|>) (\S+)/.exec(command)?.[1];
    if (output) rmSync(join(cwd, output), { force: true });
    const PATH = [join(root, 'node_modules/.bin'), process.env.PATH].join(delimiter);
    const { stdout, stderr } = await run('sh', ['-c', command], {
      cwd,
      env: { ...process.env, PATH },
    });
    expect(stderr).toBe('');
    expect(output ? existsSync(join(cwd, output)) : stdout.length > 0).toBe(true);
  });
});
