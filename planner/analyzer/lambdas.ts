/** Plans a function that only picks columns as those columns, where that provably changes nothing. */
import { type Attribute, type Expression, includesColumn } from '../expressions/expression.js';
import type { Plan, RowBinding } from '../logical/plan.js';
import { outputOf, type PhysicalPlan } from '../physical/plan.js';
import { inputsOf } from '../tree.js';
import { type Field, isNested, MAX_NUMBER_PRECISION } from '../types/data-type.js';
import type { Resolved } from './context.js';
import { fieldOf, holdsValues } from './stored.js';

/** The way from a function's argument to one of its parts. A number destructures an array. */
export type Path = readonly (string | number)[];
/** What a function returns: one part of its argument, or an array of parts. */
export type Picks = Readonly<{ form: 'scalar' | 'tuple'; paths: readonly Path[] }>;

/** A key must be equal when its JS value is. One that a cogroup shares must also widen alike. */
export type Use = 'key' | 'order' | 'shared key';

export function pickedColumns(
  { paths }: Picks,
  input: Resolved,
  use: Use,
): Expression[] | undefined {
  const values = paths.map((path) => follow(path, input.row));
  const isFaithful = (value: Expression | undefined): value is Expression =>
    value !== undefined && actsAsInJs(value, input.plan, use);
  return values.every(isFaithful) ? values : undefined;
}

function follow(path: Path, { form, fields }: RowBinding): Expression | undefined {
  const [first, ...rest] = path;
  let value: Expression | undefined =
    form === 'scalar' ? fields[0] : child(fields, first, form === 'tuple');
  for (const name of form === 'scalar' ? path : rest) {
    // JS would throw at a null, where the column gives null.
    if (value?.type.kind !== 'struct' || value.nullable) return undefined;
    const found: Field | undefined = child(value.type.fields, name, value.type.tuple === true);
    value = found && fieldOf(value, found.name);
  }
  return value;
}

function child<F extends Field>(
  fields: readonly F[],
  step: Path[number] | undefined,
  isTuple: boolean,
): F | undefined {
  return fields.find((field, i) => (isTuple ? String(i) === String(step) : field.name === step));
}

function actsAsInJs(value: Expression, plan: Plan, use: Use): boolean {
  const { type } = value;
  if (isNested(type) || holdsValues(type.kind) || type.kind === 'null') return false;
  if (type.kind === 'timestamp') return isFromJs(value, plan);
  // In JS a date meets timestamps at midnight UTC, and a decimal meets doubles or strings.
  if (use === 'shared key' && (type.kind === 'date' || type.kind === 'decimal')) return false;
  return !(type.kind === 'decimal' && use === 'order' && type.precision > MAX_NUMBER_PRECISION);
}

/** Whether a value was made in JS and only passed on since, so that a `Date` holds all of it. */
export function isFromJs(value: Expression, plan: Plan | PhysicalPlan): boolean {
  if (value.kind === 'call' && value.name === 'getField') return isFromJs(value.args[0], plan);
  if (value.kind === 'call' && value.name === 'named_struct') {
    return value.args.every((arg, i) => i % 2 === 0 || isFromJs(arg, plan));
  }
  if (value.kind !== 'attribute') return false;
  switch (plan.kind) {
    case 'scan':
      return (
        plan.relation.fromJs?.includes(plan.positions[positionOf(value, plan.output)]) ?? false
      );
    case 'project':
      return isFromJs(plan.columns[positionOf(value, outputOf(plan))].value, plan.input);
    case 'materialize':
      return isFromJs(plan.row.fields[positionOf(value, plan.output)], plan.input);
    case 'mapRows':
    case 'steps':
    case 'twoPass':
      return true;
    case 'mapGroups':
      return plan.consumer.kind !== 'batches';
    default: {
      const source = inputsOf<Plan | PhysicalPlan>(plan).find((input) =>
        includesColumn(outputOf(input), value),
      );
      return source !== undefined && isFromJs(value, source);
    }
  }
}

function positionOf({ id }: Attribute, columns: readonly Attribute[]): number {
  return columns.findIndex((column) => column.id === id);
}
