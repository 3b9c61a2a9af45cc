import type { Expression } from '../expressions/expression.js';
import { commonType, widerType } from '../types/coercion.js';
import {
  BOOLEAN,
  type DataType,
  field,
  type Field,
  INT32,
  INT64,
  isOrderable,
  listOf,
  type ListType,
  mapOf,
  type MapType,
  NULL,
  STRING,
  structOf,
} from '../types/data-type.js';
import { integer, literalText, only, type Parameter, positional, text } from './positional.js';
import type { Signature } from './signature.js';

function asList(type: DataType): ListType | undefined {
  if (type.kind === 'null') return listOf(NULL);
  return type.kind === 'list' ? type : undefined;
}

function asMap(type: DataType): MapType | undefined {
  if (type.kind === 'null') return mapOf(NULL, NULL);
  return type.kind === 'map' ? type : undefined;
}

const orderedList: Parameter = (type) => (isOrderable(type) ? asList(type) : undefined);
const first = ([type]: readonly DataType[]): DataType => type;
const elementOf = (type: DataType): Field => (type as ListType).element;
const anyNullable = (args: readonly Expression[]): boolean => args.some((arg) => arg.nullable);

const array: Signature = (args) => {
  const element = commonType(args.map(({ type }) => type));
  if (!element) return 'values of one type';
  const returns = listOf(element, anyNullable(args) || args.length === 0);
  return { args: args.map(() => element), returns, nullable: false };
};

const namedStruct: Signature = (args) => {
  const needs = 'pairs of a constant name and a value';
  if (args.length === 0 || args.length % 2 !== 0) return needs;
  const fields: Field[] = [];
  for (let i = 0; i < args.length; i += 2) {
    const name = literalText(args[i]);
    if (name === undefined) return needs;
    if (fields.some((other) => other.name === name)) return `only one field named "${name}"`;
    fields.push(field(name, args[i + 1].type, args[i + 1].nullable));
  }
  return { args: args.map(({ type }) => type), returns: structOf(fields), nullable: false };
};

const map: Signature = (args) => {
  const [keys, values] = [0, 1].map((side) => args.filter((_, i) => i % 2 === side));
  const [key, value] = [keys, values].map((side) => commonType(side.map(({ type }) => type)));
  if (keys.length !== values.length || !key || !value || !isOrderable(key)) {
    return 'pairs of a key and a value, with keys of one type that holds no map, and values of one type';
  }
  return {
    args: args.map((_, i) => (i % 2 === 0 ? key : value)),
    returns: mapOf(key, value, anyNullable(values) || args.length === 0),
    nullable: args.length > 0 && args.every((arg) => arg.nullable),
  };
};

function ofMap(returns: (type: MapType) => DataType): Signature {
  return positional({
    needs: 'a map',
    required: [asMap],
    returns: ([type]) => returns(type as MapType),
  });
}

/** A map and a key to look for, both widened to one type of key. */
function keyed(returns: (type: MapType) => DataType, nullable?: boolean): Signature {
  return (args) => {
    const given = args.length === 2 ? asMap(args[0].type) : undefined;
    const key = given && widerType(given.key.type, args[1].type);
    if (!given || !key || !isOrderable(key)) return 'a map and a value of the type of its keys';
    const type = mapOf(key, given.value.type, given.value.nullable);
    return { args: [type, key], returns: returns(type), nullable };
  };
}

function lookUp(orNull: boolean): Signature {
  return (args) => {
    const list = args.at(0)?.type;
    if (list?.kind === 'map') return keyed(({ value }) => value.type, true)(args);
    return positional({
      needs: 'an array and an integer, or a map and a key',
      required: [asList, integer],
      returns: ([type]) => elementOf(type).type,
      nullable: orNull || anyNullable(args) || (list?.kind === 'list' && list.element.nullable),
    })(args);
  };
}

/** The result of a function, given the common type of its arrays. */
type Outcome = (list: ListType) => Readonly<{ returns: DataType; nullable?: boolean }>;

const sameList: Outcome = (list) => ({ returns: list });
const unknownByNulls: Outcome = ({ element }) => ({
  returns: BOOLEAN,
  nullable: element.nullable || undefined,
});

function searching(outcome: Outcome): Signature {
  return (args) => {
    const list = args.length === 2 ? asList(args[0].type) : undefined;
    const element = list && widerType(list.element.type, args[1].type);
    if (!list || !element || !isOrderable(element)) {
      return 'an array and a value that can be compared with its elements';
    }
    const type = listOf(element, list.element.nullable);
    return { args: [type, element], ...outcome(type) };
  };
}

function commonList(args: readonly Expression[]): ListType | undefined {
  const type = commonType(args.map((arg) => asList(arg.type)));
  return type?.kind === 'list' ? type : undefined;
}

function pairing(outcome: Outcome): Signature {
  return (args) => {
    const type = args.length === 2 ? commonList(args) : undefined;
    if (!type || !isOrderable(type)) return 'two arrays whose elements can be compared';
    return { args: [type, type], ...outcome(type) };
  };
}

const arrayConcat: Signature = (args) => {
  const type = commonList(args);
  return type ? { args: args.map(() => type), returns: type } : 'arrays of one type';
};

const flatten: Signature = (args) => {
  const outer = args.length === 1 ? asList(args[0].type) : undefined;
  const inner = outer && asList(outer.element.type);
  if (!outer || !inner) return 'an array of arrays';
  const nullable = args[0].nullable || outer.element.nullable;
  return { args: [listOf(inner, outer.element.nullable)], returns: inner, nullable };
};

const sequence: Signature = (args) => {
  const type = commonType(args.map((arg) => integer(arg.type)));
  if (!type || args.length < 2 || args.length > 3) {
    return 'integers for the start and the stop, and optionally the step';
  }
  return { args: args.map(() => type), returns: listOf(type, false) };
};

const ORDERED = 'an array whose elements can be compared';

const extreme = positional({
  needs: ORDERED,
  required: [orderedList],
  returns: ([type]) => elementOf(type).type,
  nullable: true,
});

export const collectionSignatures: Record<string, Signature> = {
  array,
  named_struct: namedStruct,
  map,
  map_from_arrays: positional({
    needs: 'an array of keys that hold no map, and an array of values',
    required: [orderedList, asList],
    returns: (types) => {
      const [key, value] = types.map(elementOf);
      return mapOf(key.type, value.type, value.nullable);
    },
  }),
  map_keys: ofMap(({ key }) => listOf(key.type, false)),
  map_values: ofMap(({ value }) => listOf(value.type, value.nullable)),
  map_entries: ofMap(({ key, value }) => listOf(structOf([key, value]), false)),
  map_contains_key: keyed(() => BOOLEAN),
  size: positional({
    needs: 'an array or a map',
    required: [(type) => asList(type) ?? asMap(type)],
    returns: INT32,
  }),
  getItem: lookUp(false),
  element_at: lookUp(false),
  try_element_at: lookUp(true),
  array_contains: searching(unknownByNulls),
  array_position: searching(() => ({ returns: INT64 })),
  array_remove: searching(sameList),
  array_distinct: positional({ needs: ORDERED, required: [orderedList], returns: first }),
  array_min: extreme,
  array_max: extreme,
  sort_array: positional({
    needs: `${ORDERED}, and optionally whether to ascend`,
    required: [orderedList],
    optional: [only(BOOLEAN)],
    returns: first,
  }),
  slice: positional({
    needs: 'an array, and integers for the start and the length',
    required: [asList, integer, integer],
    returns: first,
  }),
  array_join: positional({
    needs: 'an array, a delimiter, and optionally a string for nulls',
    required: [(type) => asList(type) && listOf(STRING), text],
    optional: [text],
    returns: STRING,
  }),
  array_concat: arrayConcat,
  flatten,
  array_union: pairing(sameList),
  array_intersect: pairing(sameList),
  array_except: pairing(sameList),
  arrays_overlap: pairing(unknownByNulls),
  sequence,
};

/** The functions that raise no error on any row. */
export const totalCollectionFunctions: readonly string[] = [
  'array named_struct map_keys map_values map_entries map_contains_key size array_contains',
  'array_position array_remove array_distinct array_min array_max sort_array array_join',
  'array_concat flatten array_union array_intersect array_except arrays_overlap',
].flatMap((names) => names.split(' '));
