/** What keeps a column out of a format that stores nested types. */
import { AnalysisError } from '../../planner/errors.js';
import { childFields, type DataType, type Field } from '../../planner/types/data-type.js';

export interface Capacity {
  readonly format: string;
  readonly maxNesting: number;
  readonly holdsEmptyStructs: boolean;
}

export function requireWritable(fields: readonly Field[], capacity: Capacity): void {
  for (const { name, type } of fields) {
    const obstacle = obstacleIn(type, 0, capacity);
    if (obstacle === undefined) continue;
    const action = `write column ${JSON.stringify(name)} to ${capacity.format}`;
    throw new AnalysisError('UNSUPPORTED_TYPE', `Cannot ${action}: it holds ${obstacle}.`);
  }
}

function obstacleIn(type: DataType, depth: number, capacity: Capacity): string | undefined {
  const { maxNesting, holdsEmptyStructs } = capacity;
  if (type.kind === 'live' || type.kind === 'serialized') {
    return 'JS values of no column type. Declare a schema for them';
  }
  if (type.kind === 'struct' && type.fields.length === 0 && !holdsEmptyStructs) {
    return 'a struct with no fields';
  }
  if (depth > maxNesting) return `more than ${maxNesting} levels of nesting`;
  return childFields(type)
    .map((child) => obstacleIn(child.type, depth + 1, capacity))
    .find((obstacle) => obstacle !== undefined);
}
