import type { Assignment, Attribute, SortKey } from '../expressions/expression.js';
import { formatExpression, formatSortKey } from '../expressions/format.js';
import type { GroupSide } from '../logical/plan.js';
import { inputsOf } from '../tree.js';
import { type Exchange, functionsOf, type PhysicalPlan } from './plan.js';

/** The plan as an indented tree, with its output on the first line. */
export function explain(node: PhysicalPlan, depth: number = 0): string {
  const inputs = inputsOf(node).map((input) => explain(input, depth + 1));
  return ['  '.repeat(depth) + describe(node), ...inputs].join('\n');
}

/** One node, on one line whatever its names hold. */
export function describe(node: PhysicalPlan): string {
  return describeRaw(node).replace(/\p{Cc}/gu, (char) => `\\u{${char.charCodeAt(0).toString(16)}}`);
}

const MATERIALIZE_LABELS = { spool: 'Spool', cache: 'Cache', ingest: 'Load' };

function describeRaw(node: PhysicalPlan): string {
  switch (node.kind) {
    case 'scan':
      return `Scan ${node.relation.label} [${names(node.output)}]`;
    case 'project':
      return `Project [${node.columns.map(describeAssignment).join(', ')}]`;
    case 'filter':
      return `Filter ${formatExpression(node.condition)}`;
    case 'filterRows':
      return `Filter ${describeFunctions(node)}`;
    case 'validate':
      return 'Validate';
    case 'mapRows':
      return `${capitalize(node.method)} ${describeFunctions(node)}`;
    case 'computeKeys':
      return `ComputeKeys ${describeFunctions(node)}`;
    case 'mapGroups': {
      const sides = node.sides.map(describeSide).join(', ');
      return `${capitalize(node.consumer.method)} ${sides} ${describeFunctions(node)}`;
    }
    case 'sort':
      return `Sort [${sortKeys(node.order)}]`;
    case 'exchange':
      return describeExchange(node);
    case 'handoff':
      return 'Handoff to the calling thread';
    case 'materialize':
      return MATERIALIZE_LABELS[node.purpose];
  }
}

function describeExchange({ keys, partitions, buckets, order }: Exchange): string {
  const spread = keys.length > 0 ? `hash(${names(keys)})` : 'roundRobin';
  const split = buckets > 1 ? ` buckets=${buckets}` : '';
  const sort = order.length > 0 ? ` sort=[${sortKeys(order)}]` : '';
  return `Exchange ${spread} x${partitions}${split}${sort}`;
}

function describeSide({ key, order }: GroupSide): string {
  return `key=[${names(key.fields)}] order=[${sortKeys(order)}]`;
}

function describeAssignment({ to, value }: Assignment): string {
  const text = formatExpression(value);
  return text === to.name ? text : `${to.name}=${text}`;
}

function describeFunctions(node: PhysicalPlan): string {
  const described = functionsOf(node).map(
    ({ kind, name }) => `${kind === 'closure' ? 'closure' : 'portable'}(${name})`,
  );
  return described.join(' ');
}

function names(columns: readonly Attribute[]): string {
  return columns.map(({ name }) => name).join(', ');
}

function sortKeys(order: readonly SortKey[]): string {
  return order.map(formatSortKey).join(', ');
}

function capitalize(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}
