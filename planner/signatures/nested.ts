import { NULL, STRING } from '../types/data-type.js';
import type { Signature } from './signature.js';

const getField: Signature = ([struct, name]) => {
  const args = [struct.type, STRING];
  if (struct.type.kind === 'null') return { args, returns: NULL };
  if (struct.type.kind !== 'struct' || name.kind !== 'literal') return 'a struct and a field name';
  const { fields } = struct.type;
  const found = fields.find((field) => field.name === name.value);
  if (!found) return `one of the fields ${fields.map((field) => field.name).join(', ')}`;
  return { args, returns: found.type, nullable: struct.nullable || found.nullable };
};

export const nestedSignatures: Record<string, Signature> = { getField };
