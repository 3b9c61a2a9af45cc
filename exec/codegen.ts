/**
 * All generated code. A call site that sees many schemas becomes slow, so each schema gets its
 * own copy of the few loops that touch every row. Users' names enter only through `quote`.
 */
import type { DataType, Field } from '../planner/types/data-type.js';
import type { RowForm } from '../planner/types/row-type.js';
import { storageOf } from './columns/column.js';

const MAX_CACHED = 2000;
const cache = new Map<string, unknown>();

/** The same source always comes with the same imports, so the source alone is the key. */
function instantiate<T>(source: string, imports: Record<string, unknown> = {}): T {
  if (!cache.has(source)) {
    if (cache.size === MAX_CACHED) cache.clear();
    const build = new Function(...Object.keys(imports), `'use strict';\n${source}`);
    cache.set(source, build(...Object.values(imports)));
  }
  return cache.get(source) as T;
}

function quote(name: string): string {
  return JSON.stringify(name);
}

function lines<T>(items: readonly T[], line: (item: T, index: number) => string): string {
  return items.map(line).join('\n');
}

/**
 * Rows are plain objects, but come from a constructor of their own. Literals share hidden classes
 * with every like literal in the program, and one that stores a double where ours has an integer
 * makes each later row several times slower to read.
 */
function rowConstructor(fields: readonly Field[]): string {
  // Assigning to an inherited name such as `__proto__` would not make a property.
  if (fields.some(({ name }) => name in Object.prototype)) {
    return `function Row(${parameters(fields)}) {
      return { ${lines(fields, ({ name }, i) => `[${quote(name)}]: p${i},`)} };
    }`;
  }
  return `function Row(${parameters(fields)}) {
      ${lines(fields, ({ name }, i) => `this[${quote(name)}] = p${i};`)}
    }
    Row.prototype = Object.prototype;`;
}

function parameters(fields: readonly Field[]): string {
  return fields.map((_, i) => `p${i}`).join(', ');
}

function compose(form: RowForm, values: readonly string[]): string {
  if (form === 'scalar') return values[0];
  return form === 'tuple' ? `[${values.join(', ')}]` : `new Row(${values.join(', ')})`;
}

const PLAIN_NUMBERS = new Set(['int8', 'int16', 'int32', 'float32', 'float64']);

/** A class whose `bind(columns)` takes a batch's columns and whose `read(row)` makes a JS row. */
export function rowReaderClass<T>(
  form: RowForm,
  fields: readonly Field[],
  imports: { valueReader: unknown },
): T {
  const direct = fields.map(({ type }) => PLAIN_NUMBERS.has(type.kind));
  const bind = lines(fields, ({ name }, i) =>
    direct[i]
      ? `this.c${i} = columns[${i}].values; this.v${i} = columns[${i}].validity;`
      : `this.c${i} = valueReader(columns[${i}], ${quote(name)});`,
  );
  const values = fields.map((_, i) =>
    direct[i]
      ? `this.v${i} !== null && this.v${i}[row] === 0 ? null : this.c${i}[row]`
      : `this.c${i}(row)`,
  );
  const source = `// ${fields.map(({ type }) => type.kind).join()}
    ${rowConstructor(fields)}
    return class RowReader {
      ${lines(fields, (_, i) => `c${i} = null; v${i} = null;`)}
      bind(columns) { ${bind} return this; }
      read(row) { return ${compose(form, values)}; }
    };`;
  return instantiate(source, imports);
}

/**
 * A subclass with a `next` of its own, so that the reader's `read` is inlined into it.
 *
 * Loops get a view of it that V8 can run without making the rows at all. It does that only if a
 * step's value is always a new row, so the last step has a blank one, which the getter hides.
 * Steps made by a constructor, or a getter that says `undefined`, bring the allocations back.
 */
export function rowIteratorClass<T>(
  fields: readonly Field[],
  imports: { Base: unknown; IteratorPrototype: unknown },
): T {
  const schema = quote(fields.map(({ name, type }) => `${name} ${type.kind}`).join());
  const source = `${schema};
    const Step = { get value() { return this.done ? this.nothing : this.row; } };
    class View {
      constructor(rows) { this.rows = rows; }
      next() {
        const { rows } = this;
        const done = rows.index >= rows.end && !rows.refill();
        const row = rows.reader.read(rows.index++);
        const step = Object.create(Step);
        step.done = done;
        step.row = row;
        return step;
      }
    }
    Object.setPrototypeOf(View.prototype, IteratorPrototype);
    return class Rows extends Base {
      next() {
        const done = this.index >= this.end && !this.refill();
        return { done, value: done ? undefined : this.reader.read(this.index++) };
      }
      [Symbol.iterator]() { return new View(this); }
    };`;
  return instantiate(source, imports);
}

/** A function `(value, builders)` that appends each field of an object or tuple to its builder. */
export function fieldAppender<T>(fields: readonly Field[], tuple: boolean): T {
  const access = ({ name }: Field, i: number): string => {
    if (tuple) return `value[${i}]`;
    const property = `value[${quote(name)}]`;
    // A missing `constructor` is missing, and not the one that every object inherits.
    if (!(name in Object.prototype)) return property;
    return `Object.hasOwn(value, ${quote(name)}) ? ${property} : undefined`;
  };
  return instantiate(`// ${fields.map(({ type }) => type.kind).join()}
    return (value, builders) => {
      ${lines(fields, (field, i) => `builders[${i}].append(${access(field, i)});`)}
    };`);
}

/**
 * A loop `(scalar, inputs, output, validity, length)` that applies a function to the valid rows.
 * Inputs and output of fixed width are typed arrays; others are functions of the row.
 * A null result clears the row's validity. `name` gives each function a loop of its own.
 */
export function scalarLoop<T>(
  name: string,
  inputs: readonly DataType[],
  output: DataType,
  imports: { readWide: unknown; writeWide: unknown },
): T {
  const args = inputs.map((type, i) => {
    const { width } = storageOf(type);
    if (width === 0) return `in${i}(row)`;
    return width === 1 ? `in${i}[row]` : `readWide(in${i}, row, ${width})`;
  });
  const { width } = storageOf(output);
  let store = width === 1 ? 'output[row] = value' : `writeWide(output, row, ${width}, value)`;
  if (width === 0) store = 'output(row, value)';
  const step = `
    if (validity === null || validity[row] !== 0) {
      const value = scalar(${args.join(', ')});
      if (value === null) validity[row] = 0;
      else ${store};
    }
    row++;`;
  const source = `${quote([name, ...inputs.map(({ kind }) => kind), output.kind].join())};
    return (scalar, [${inputs.map((_, i) => `in${i}`).join(', ')}], output, validity, length) => {
      let row = 0;
      while (row < (length & 3)) { ${step} }
      while (row < length) { ${step.repeat(4)} }
    };`;
  return instantiate(source, imports);
}

/** Evaluates the text of a portable function or method: the user's own code, as they asked. */
export function portableFunction<T>(source: string): T {
  // esbuild wraps inner functions in a `__name` helper that only sets their `name`.
  const helpers = 'const __name = (fn) => fn;';
  try {
    return instantiate(`${helpers} return (${source}\n);`);
  } catch {
    return instantiate(`${helpers} return Object.values({ ${source}\n})[0];`);
  }
}

let loopsMade = 0;

/**
 * Makes `(start, end, state, ...args)` pass the state through `step(state, i, ...args)` for each
 * `i`, four to a round. V8 checks every typed array's shape, length and address again in each round
 * of a loop and does not unroll, so this about halves the time of a small kernel.
 */
export function foldLoop<State, Args extends unknown[]>(
  step: (state: State, i: number, ...args: Args) => State,
): (start: number, end: number, state: State, ...args: Args) => State {
  return unrolled(step, step.length - 2, ['state']);
}

/** As `foldLoop`, for a step that only writes to its arguments. */
export function eachLoop<Args extends unknown[]>(
  step: (i: number, ...args: Args) => void,
): (start: number, end: number, ...args: Args) => void {
  return unrolled(step, step.length - 1, []);
}

/** The odd rows go first: V8 keeps discarding a compiled loop if code after it has yet to run. */
function unrolled<T>(step: unknown, arity: number, state: readonly string[]): T {
  const args = Array.from({ length: arity }, (_, i) => `a${i}`);
  const call = (i: string): string =>
    `${[...state, `step(${[...state, i, ...args]})`].join(' = ')};`;
  const source = `// ${loopsMade++}
    return (${['start', 'end', ...state, ...args]}) => {
      let i = start;
      for (const odd = start + ((end - start) & 3); i < odd; i++) ${call('i')}
      for (; i < end; i += 4) { ${lines(['i', 'i + 1', 'i + 2', 'i + 3'], call)} }
      return ${state};
    };`;
  return instantiate(source, { step });
}
