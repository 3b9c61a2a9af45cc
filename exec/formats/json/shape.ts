/** What has been seen at one place of the records. Shapes are plain data, and merge in any order. */
import { type Evidence, NOTHING } from '../cells/evidence.js';

export interface Shape {
  /** Of numbers and booleans. */
  literals: Evidence;
  /** Of what the strings spell. */
  strings: Evidence;
  /** Present once an array has been seen. */
  element?: Shape;
  /** Present once an object has been seen, in the order in which its keys first appear. */
  fields?: Map<string, Shape>;
  /** Takes the place of `fields` in an object whose keys are data, such as ids. */
  entries?: Shape;
}

/** An object with more keys than this, over all records, is a map. */
export const MAX_FIELDS = 500;

export function emptyShape(): Shape {
  return {
    literals: NOTHING,
    strings: NOTHING,
    element: undefined,
    fields: undefined,
    entries: undefined,
  };
}

/** The shape of the values under a key. A record's own keys are columns, however many. */
export function shapeUnder(shape: Shape, name: string, isRecord: boolean): Shape {
  if (shape.entries) return shape.entries;
  const fields = (shape.fields ??= new Map());
  let child = fields.get(name);
  if (child !== undefined) return child;
  if (fields.size >= MAX_FIELDS && !isRecord) return asMap(shape);
  fields.set(name, (child = emptyShape()));
  return child;
}

export function mergeInto(target: Shape, other: Shape, isRecord: boolean = false): void {
  target.literals |= other.literals;
  target.strings |= other.strings;
  if (other.element) mergeInto((target.element ??= emptyShape()), other.element);
  if (other.entries) mergeInto(asMap(target), other.entries);
  if (other.fields && !target.entries) target.fields ??= new Map();
  for (const [name, child] of other.fields ?? [])
    mergeInto(shapeUnder(target, name, isRecord), child);
}

function asMap(shape: Shape): Shape {
  const entries = (shape.entries ??= emptyShape());
  for (const child of shape.fields?.values() ?? []) mergeInto(entries, child);
  shape.fields = undefined;
  return entries;
}
