/** Refuses a portable function that would not work away from where it was written. */
import { runInNewContext } from 'node:vm';
import { type Node, parse } from 'acorn';
import { analyze } from 'eslint-scope';
import { AnalysisError } from '../../planner/errors.js';

/** What every thread has besides the language's own globals. */
const PLATFORM_GLOBALS = `
  AbortController AbortSignal Blob Buffer DOMException Event EventTarget FormData Headers ReadableStream Request
  Response TextDecoder TextEncoder URL URLSearchParams atob btoa clearImmediate clearInterval
  clearTimeout console crypto fetch global performance process queueMicrotask setImmediate
  setInterval setTimeout structuredClone __name`;

const GLOBALS = new Set<string>([
  ...runInNewContext('Object.getOwnPropertyNames(globalThis)'),
  ...PLATFORM_GLOBALS.trim().split(/\s+/),
]);

export function checkPortable(name: string, source: string): void {
  const refuse = (problem: string): never => {
    throw new AnalysisError('NOT_PORTABLE', `The portable function ${name} ${problem}`);
  };
  // A method's text is not an expression, but an object that holds it is.
  const parsed = parsedAs(`(${source}\n)`) ?? parsedAs(`({${source}\n})`);
  if (!parsed) {
    return refuse('has no source that stands alone: it is native or bound, or uses import.meta.');
  }
  const outer = outerVariables(parsed);
  if (outer.length === 0) return;
  refuse(
    `uses ${outer.map((variable) => `"${variable}"`).join(', ')} from outside itself. ` +
      'Pass values as arguments of portable(), or export the function and use portable.from().',
  );
}

type Parsed = Readonly<{ text: string; program: Node }>;

function parsedAs(text: string): Parsed | undefined {
  try {
    return { text, program: parse(text, { ecmaVersion: 'latest', ranges: true }) };
  } catch {
    return undefined;
  }
}

function outerVariables({ text, program }: Parsed): string[] {
  const options = { ecmaVersion: 2025, impliedStrict: true, optimistic: true };
  const scope = analyze(program as never, options).globalScope!;
  const names = scope.through.map(({ identifier }) => {
    // Test runners turn an imported name into a property of a made-up variable.
    const imported = /^__vi(?:te_ssr)?_import_\d+__\.([\w$]+)/.exec(
      text.slice(identifier.range![0]),
    );
    return imported?.[1] ?? identifier.name;
  });
  if (scope.thisFound) names.push('this');
  return [...new Set(names)].filter((name) => !GLOBALS.has(name));
}
