/** As `lift`, but strings and binaries arrive as spans, so that a row need not make a JS value. */
import type { Call } from '../../../planner/expressions/expression.js';
import { STRING } from '../../../planner/types/data-type.js';
import { scalarLoop } from '../../codegen.js';
import { type Column, makeColumn, storageOf } from '../../columns/column.js';
import { readWide, writeWide } from '../../columns/wide.js';
import { type Kernel, type KernelFactory, type Scalar, validityOf } from '../kernel.js';
import { SpanWriter, tooLarge } from './span-writer.js';
import { Span } from './span.js';

/** Makes a scalar function that writes its result to `out`. */
export type Writing = (out: SpanWriter, call: Call) => Scalar;

type Rows = (args: readonly Column[], output: unknown, valid: Uint8Array | null, n: number) => void;

function inputOf(column: Column): unknown {
  if (storageOf(column.type).width > 0) return column.values;
  const span = new Span(column);
  return (row: number) => span.moveTo(row);
}

/** V8 and Node each have their own error for a string that cannot be made. */
function isOversize(error: unknown): boolean {
  if (error instanceof RangeError) return true;
  return error instanceof Error && 'code' in error && error.code === 'ERR_STRING_TOO_LONG';
}

function rowLoop(call: Call, scalar: Scalar): Rows {
  const types = call.args.map(({ type }) => type);
  const imports = { readWide, writeWide };
  const loop = scalarLoop<(...args: unknown[]) => void>(call.name, types, call.type, imports);
  return (args, output, validity, length) => {
    try {
      loop(scalar, args.map(inputOf), output, validity, length);
    } catch (error) {
      throw isOversize(error) ? tooLarge(call, error) : error;
    }
  };
}

/** For a function that returns a boolean, as 0 or 1, or an int. */
export function measuring(call: Call, scalar: Scalar): Kernel {
  const loop = rowLoop(call, scalar);
  return (args, length, allocator) => {
    const validity = validityOf(args, length, false, allocator);
    const values = allocator.array(storageOf(call.type).array, length);
    loop(args, values, validity, length);
    return makeColumn(call.type, length, { validity, values });
  };
}

/** For a function that writes a string or binary. Only a `partial` one may return null instead. */
export function writing(make: Writing, partial: boolean = false): KernelFactory {
  return (call) => {
    const out = new SpanWriter(call);
    const loop = rowLoop(call, make(out, call));
    const endRow = (row: number): void => out.closeAs(row);
    return (args, length, allocator) => {
      const validity = validityOf(args, length, partial, allocator);
      out.reset();
      loop(args, endRow, validity, length);
      out.padTo(length);
      return out.column(call.type, validity);
    };
  };
}

/** For a function that writes the elements of a list of strings. */
export function listing(make: Writing): KernelFactory {
  return (call) => {
    const out = new SpanWriter(call);
    const loop = rowLoop(call, make(out, call));
    return (args, length, allocator) => {
      const validity = validityOf(args, length, false, allocator);
      const offsets = allocator.array(Int32Array, length + 1).fill(0);
      out.reset();
      loop(args, (row: number) => (offsets[row + 1] = out.count), validity, length);
      // A null row ends where the row before it did.
      for (let row = 0; row < length; row++) {
        offsets[row + 1] = Math.max(offsets[row], offsets[row + 1]);
      }
      const children = [out.column(STRING, null)];
      return makeColumn(call.type, length, { validity, offsets, children });
    };
  };
}

/** Repeats the work only when an argument changes, so a constant pattern is prepared once. */
export function rememberingLast<R, A, B = void>(make: (a: A, b: B) => R): (a: A, b: B) => R {
  let last: Readonly<{ a: A; b: B; result: R }> | undefined;
  return (a, b) => {
    if (last === undefined || last.a !== a || last.b !== b) last = { a, b, result: make(a, b) };
    return last.result;
  };
}
