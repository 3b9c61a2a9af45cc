/** A kernel computes one function over whole columns. Most are a scalar function, lifted. */
import { DataError } from '../../planner/errors.js';
import type { Call } from '../../planner/expressions/expression.js';
import { formatExpression } from '../../planner/expressions/format.js';
import type { Callable, UserFunction } from '../../planner/logical/user-function.js';
import { type DataType, field } from '../../planner/types/data-type.js';
import { scalarLoop } from '../codegen.js';
import type { Allocator } from '../columns/allocator.js';
import { type Column, makeColumn, storageOf } from '../columns/column.js';
import { bothValid } from '../columns/validity.js';
import { readWide, writeWide } from '../columns/wide.js';
import { builderFor } from '../values/builder.js';
import { valueReader } from '../values/reader.js';
import type { TimeZone } from '../values/time/zone.js';

/** A row where `active` is 0 is not needed. It arrives all null, and must raise no error. */
export type Kernel = (
  args: readonly Column[],
  length: number,
  allocator: Allocator,
  active?: Uint8Array | null,
) => Column;

export interface Environment {
  readonly zone: TimeZone;
  /** The user's functions that expressions call, loaded before those are compiled. */
  readonly functions: Map<UserFunction, Callable>;
}

/** Chooses the kernel for a call, once, from its types and literal arguments. */
export type KernelFactory = (call: Call, environment: Environment) => Kernel;

/**
 * Takes and returns values as they are stored: booleans as 0 and 1, dates as days, and 64-bit
 * integers, timestamps and unscaled decimals as `Wide`. Other types appear as in JS rows.
 */
export type Scalar = (...args: never[]) => unknown;

type Loop = (
  scalar: Scalar,
  inputs: readonly unknown[],
  output: unknown,
  validity: Uint8Array | null,
  length: number,
) => void;

/** The result is null where any argument is. Only a `partial` function may return null itself. */
export function lift(
  name: string,
  type: DataType,
  scalar: Scalar,
  partial: boolean = false,
): Kernel {
  const { array, width } = storageOf(type);
  const builder = width === 0 ? builderFor(field(name, type)) : undefined;
  let loop: Loop | undefined;

  return (args, length, allocator) => {
    const types = args.map((arg) => arg.type);
    loop ??= scalarLoop<Loop>(name, types, type, { readWide, writeWide });
    const inputs = args.map((arg) =>
      storageOf(arg.type).width > 0 ? arg.values : valueReader(arg, name),
    );
    const validity = validityOf(args, length, partial, allocator);
    if (!builder) {
      const values = allocator.array(array, length * width);
      loop(scalar, inputs, values, validity, length);
      return makeColumn(type, length, { validity, values });
    }
    const skipTo = (row: number): void => {
      while (builder.length < row) builder.appendNull();
    };
    const append = (row: number, value: unknown): void => {
      skipTo(row);
      builder.append(value);
    };
    loop(scalar, inputs, append, validity, length);
    skipTo(length);
    return builder.finish();
  };
}

/** Valid where all the arguments are. A `writable` result is always an array of its own. */
export function validityOf(
  args: readonly Column[],
  length: number,
  writable: boolean,
  allocator: Allocator,
): Uint8Array | null {
  const start: Uint8Array | null = writable ? allocator.array(Uint8Array, length).fill(1) : null;
  return args.reduce<Uint8Array | null>(
    (valid, arg) => bothValid(valid, arg.validity, allocator),
    start,
  );
}

/** The error for a row on which an expression has no result. */
export function failure(call: Call, code: string, problem: string, value: unknown): DataError {
  return new DataError(code, problem, { column: formatExpression(call, false), value });
}
