/** Settles the types and notations of a set of files, from the shape of all their records. */
import type { JsonSpec } from '../../../planner/logical/query.js';
import * as types from '../../../planner/types/data-type.js';
import type { DataType, Field } from '../../../planner/types/data-type.js';
import { type Evidence, NOTHING, typeFor } from '../cells/evidence.js';
import {
  asDeclared,
  guessesFor,
  isUnclear,
  notationFor,
  proofsIn,
  settled,
} from '../cells/notation.js';
import type { Notation } from '../cells/spelling.js';
import type { Guess, OpenRequest } from '../format.js';
import { sharedOf, withColumnTypes } from '../text/open.js';
import type { Part } from './records.js';
import { emptyShape, mergeInto, type Shape } from './shape.js';
import { requireFewColumns, samplePart, type SurveyItem } from './survey.js';

type Request = OpenRequest<JsonSpec>;
type Surveyed = readonly (readonly [Part, Shape])[];

export type Columns = Readonly<{ fields: readonly Field[]; parts: Part[]; guesses: Guess[] }>;

/** A value of fixed width, and the evidence of the strings that spell it. */
type Leaf = Readonly<{ path: string; type: DataType; seen: Evidence }>;

const VALUE = 'value';

export async function settleColumns(request: Request, parts: readonly Part[]): Promise<Columns> {
  const { spec, schema } = request;
  const shared = sharedOf(request, schema?.row.fields ?? []);
  const inferTypes = !!schema || spec.inferTypes !== false;
  const items = parts.map((part): SurveyItem => ({ part, shared, only: !!schema, inferTypes }));
  if (schema) {
    // With types given, the first records are enough, unless they leave a notation open.
    const samples: [Part, Shape][] = [];
    for (const item of items.filter(({ part }) => part.isFirst)) {
      samples.push([item.part, samplePart(item)]);
      await request.breathe();
    }
    const columns = columnsFrom(samples, parts, request);
    if (![...(columns.parts[0]?.reading?.notations.values() ?? [])].some(isUnclear)) return columns;
  }
  const shapes = items.length > 0 ? await request.survey<Shape>(items) : [];
  return columnsFrom(
    parts.map((part, i) => [part, shapes[i]]),
    parts,
    request,
  );
}

function columnsFrom(
  surveyed: Surveyed,
  parts: readonly Part[],
  { spec, schema }: Request,
): Columns {
  const root = emptyShape();
  const namesByFile = new Map<string, string[]>();
  for (const [{ file }, shape] of surveyed) {
    mergeInto(root, shape, true);
    requireFewColumns(root, file.path);
    const names = new Set([...(namesByFile.get(file.path) ?? []), ...(shape.fields?.keys() ?? [])]);
    namesByFile.set(file.path, [...names]);
  }
  const declared = schema?.row.fields;
  const hasOthers = root.element !== undefined || (root.literals | root.strings) !== NOTHING;
  const wraps =
    !root.fields && hasOthers && (!declared || declared.every(({ name }) => name === VALUE));
  const shapes = wraps ? new Map([[VALUE, root]]) : (root.fields ?? new Map<string, Shape>());
  const fields = declared ?? withColumnTypes(fieldsOf(shapes, spec), spec);

  const leaves = fields.flatMap(({ name, type }) => leavesOf(name, type, shapes.get(name)));
  const file = leaves.reduce((all, { seen }) => all | proofsIn(seen), NOTHING);
  const notations = new Map<string, Notation>(
    leaves.map(({ path, seen }) => [path, notationFor(seen, { file, column: NOTHING }, spec)]),
  );
  const allowed = schema?.row.closed ? fields.map(({ name }) => name) : undefined;
  const reading = { wraps, allowed, notations };
  return {
    fields,
    parts: parts.map((part) => ({ ...part, reading, names: namesByFile.get(part.file.path) })),
    guesses: leaves.flatMap(({ path, type }) => guessesFor(path, type, notations.get(path)!)),
  };
}

function fieldsOf(shapes: ReadonlyMap<string, Shape>, spec: JsonSpec): Field[] {
  return Array.from(shapes, ([name, shape]) => types.field(name, typeOf(shape, spec)));
}

/** Where no one type holds all the values, each is read as its JSON text. */
function typeOf(shape: Shape, spec: JsonSpec): DataType {
  const { literals, strings, element, fields, entries } = shape;
  const kinds = [literals | strings, element, fields ?? entries].filter(Boolean);
  if (kinds.length > 1) return types.STRING;
  if (element) return types.listOf(typeOf(element, spec));
  if (entries) return types.mapOf(types.STRING, typeOf(entries, spec));
  if (fields) return types.structOf(fieldsOf(fields, spec));
  // JSON has numbers and booleans of its own, so strings alone are never taken for them.
  const notation = notationFor(strings, { file: NOTHING, column: NOTHING }, spec);
  const type = typeFor(literals | settled(strings, notation), spec.int64);
  return literals === NOTHING && !types.isTemporal(type) ? types.STRING : type;
}

function leavesOf(path: string, type: DataType, shape: Shape | undefined): Leaf[] {
  switch (type.kind) {
    case 'list':
      return leavesOf(path, type.element.type, shape?.element);
    case 'map':
      return leavesOf(path, type.value.type, shape?.entries ?? merged(shape?.fields));
    case 'struct':
      return type.fields.flatMap(({ name, type: child }) =>
        leavesOf(
          `${path}.${name}`,
          child,
          type.tuple ? undefined : (shape?.entries ?? shape?.fields?.get(name)),
        ),
      );
    default:
      return [{ path, type, seen: asDeclared(shape?.strings ?? NOTHING, type) }];
  }
}

function merged(fields: Shape['fields']): Shape {
  const all = emptyShape();
  for (const shape of fields?.values() ?? []) mergeInto(all, shape);
  return all;
}
