/** From shapes to column types. */
import * as types from '../../planner/types/data-type.js';
import { type DataType, type Field, field } from '../../planner/types/data-type.js';
import type { Column } from '../columns/column.js';
import { emptyShape, MAX_TUPLE_LENGTH, setConflict, type Shape } from './shape.js';

/** A type that holds the values, and whether it gives them back unchanged; or why there is none. */
export type Inference = Inferred | Readonly<{ problem: string; path: readonly string[] }>;
type Inferred = Readonly<{ field: Field; exact: boolean }>;

/** The shape of values that arrive as a column, such as the rows of an Arrow batch. */
export function shapeOfColumn({ type, validity, children }: Column): Shape {
  const shape = { ...emptyShape(), nullable: validity?.includes(0) ?? false };
  if (type.kind === 'null') return { ...shape, nullable: true };
  Object.assign(shape, { count: 1, example: `a value of type ${types.typeName(type)}` });
  if (!types.isNested(type)) return { ...shape, kind: 'leaf', type };
  const items = children.map(shapeOfColumn);
  if (type.kind === 'map') return { ...shape, kind: 'map', items };
  if (type.kind === 'list') return { ...shape, kind: 'array', items, length: -1 };
  if (type.tuple) return { ...shape, kind: 'array', items, length: items.length };
  const fields = new Map(type.fields.map(({ name }, i) => [name, items[i]]));
  return { ...shape, kind: 'object', fields };
}

export function mergeShapes(a: Shape, b: Shape): Shape {
  const [first, second] = a.kind === 'none' || b.kind === 'conflict' ? [b, a] : [a, b];
  const merged = {
    ...first,
    count: a.count + b.count,
    nullable: a.nullable || b.nullable,
    exact: a.exact && b.exact,
  };
  if (second.kind === 'none' || first.kind === 'conflict') return merged;
  const type = a.kind === b.kind ? commonLeaf(a.type, b.type) : undefined;
  if (type === undefined) {
    setConflict(merged, `no one type holds both ${a.example} and ${b.example}`);
    return merged;
  }

  const names = [...new Set([...a.fields.keys(), ...b.fields.keys()])];
  const either = (x?: Shape, y?: Shape): Shape => mergeShapes(x ?? emptyShape(), y ?? emptyShape());
  const width = Math.max(a.items.length, b.items.length);
  return {
    ...merged,
    type,
    exact:
      merged.exact && JSON.stringify([...a.fields.keys()]) === JSON.stringify([...b.fields.keys()]),
    fields: new Map(names.map((name) => [name, either(a.fields.get(name), b.fields.get(name))])),
    items: Array.from({ length: width }, (_, i) => either(a.items[i], b.items[i])),
    length: a.length === b.length ? a.length : -1,
  };
}

/** Types that differ can still be one type in JS, when a function yields both rows and batches. */
function commonLeaf(a: DataType, b: DataType): DataType | undefined {
  if (types.sameType(a, b)) return a;
  if (a.kind === 'int64' && b.kind === 'int64') return types.BIGINT;
  const isNumber = (type: DataType): boolean =>
    types.isFloat(type) || (types.isInteger(type) && !types.sameType(type, types.BIGINT));
  if (isNumber(a) && isNumber(b)) return types.FLOAT64;
  return types.isTemporal(a) && types.isTemporal(b) ? types.TIMESTAMP : undefined;
}

/** Arrays that are whole values are tuples if they can be. Within a value they prefer lists. */
export function infer(shape: Shape, name: string, isWhole: boolean = true): Inference {
  const typed = (type: DataType, children: readonly Inferred[] = []): Inferred => ({
    field: field(name, type, shape.nullable || type.kind === 'null'),
    exact: shape.exact && children.every(({ exact }) => exact),
  });
  const compose = (children: Inference[], type: (fields: Field[]) => DataType): Inference => {
    const inferred = children.filter((child) => 'field' in child);
    const failed = children.find((child) => 'problem' in child);
    return failed ?? typed(type(inferred.map((child) => child.field)), inferred);
  };
  const inferItems = (items: Shape[]): Inference[] => items.map((item) => infer(item, '', false));

  switch (shape.kind) {
    case 'none':
    case 'leaf':
      return typed(shape.type);
    case 'conflict':
      return { problem: shape.example, path: [] };
    case 'object':
      return compose(inferFields(shape), types.structOf);
    case 'map':
      return compose(inferItems(shape.items), ([key, value]) =>
        types.mapOf(key.type, value.type, value.nullable),
      );
    case 'array': {
      const canBeTuple = shape.length > 0 && shape.length <= MAX_TUPLE_LENGTH;
      const asTuple = (): Inference => compose(inferItems(shape.items), types.tupleOf);
      if (canBeTuple && isWhole) return asTuple();
      const element = inferItems([shape.items.reduce(mergeShapes, emptyShape())]);
      const list = compose(element, ([item]) => types.listOf(item.type, item.nullable));
      return canBeTuple && 'problem' in list ? asTuple() : list;
    }
  }
}

function inferFields({ fields, count }: Shape): Inference[] {
  return [...fields].map(([name, child]) => {
    const nullable = child.nullable || child.count < count;
    const inferred = infer({ ...child, nullable }, name, false);
    return 'problem' in inferred ? { ...inferred, path: [name, ...inferred.path] } : inferred;
  });
}
