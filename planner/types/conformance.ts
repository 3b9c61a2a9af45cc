/** Which columns a declared schema can take without a cast. */
import { childFields, type DataType, isNumeric, isTemporal, type StructType } from './data-type.js';

/** A value may still be refused, if it would change on the way. */
export function canConform(from: DataType, to: DataType): boolean {
  if (from.kind === 'null') return true;
  if (from.kind === 'struct' && to.kind === 'struct') return canConformStruct(from, to);
  if (from.kind === to.kind) {
    const targets = childFields(to);
    return childFields(from).every((child, i) => canConform(child.type, targets[i].type));
  }
  return [isNumeric, isTemporal, isBytes].some((family) => family(from) && family(to));
}

function canConformStruct(from: StructType, to: StructType): boolean {
  const sources = new Map(from.fields.map(({ name, type }) => [name, type]));
  const shared = to.fields.filter(({ name }) => sources.has(name));
  if ((to.closed || to.tuple) && shared.length < sources.size) return false;
  return to.fields.every(({ name, type, nullable }) => {
    const source = sources.get(name);
    return source === undefined ? nullable : canConform(source, type);
  });
}

function isBytes(type: DataType): boolean {
  return type.kind === 'string' || type.kind === 'binary';
}
