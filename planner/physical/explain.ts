import type { Assignment, Attribute, SortKey } from '../expressions/expression.js';
import { formatCall, formatExpression, formatSortKey } from '../expressions/format.js';
import type { Frame } from '../expressions/syntax.js';
import { type GroupSide, methodOf } from '../logical/plan.js';
import type { AggregateCall } from '../logical/relational.js';
import { inputsOf } from '../tree.js';
import { type Exchange, functionsOf, type PhysicalOf, type PhysicalPlan } from './plan.js';

/** The plan as an indented tree, with its output on the first line. */
export function explain(node: PhysicalPlan, depth: number = 0): string {
  const inputs = inputsOf(node).map((input) => explain(input, depth + 1));
  return ['  '.repeat(depth) + describe(node), ...inputs].join('\n');
}

/** One node, on one line whatever its names hold. */
export function describe(node: PhysicalPlan): string {
  return printable(describeRaw(node));
}

/** Control codes in a name must not reach a terminal, nor turn the text around it. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}]/gu,
    (char) => `\\u{${char.charCodeAt(0).toString(16)}}`,
  );
}

const MATERIALIZE_LABELS = { spool: 'Spool', cache: 'Cache', ingest: 'Load' };

function describeRaw(node: PhysicalPlan): string {
  switch (node.kind) {
    case 'scan':
      return describeScan(node);
    case 'project':
      return `Project [${node.columns.map(describeAssignment).join(', ')}]`;
    case 'filter':
      return `Filter ${formatExpression(node.condition)}`;
    case 'filterRows':
      return `Filter ${describeFunctions(node)}`;
    case 'validate':
      return 'Validate';
    case 'mapRows':
      return `${capitalize(methodOf(node))} ${describeFunctions(node)}`;
    case 'steps':
      return `${capitalize(node.routine.method)} ${describeFunctions(node)}`.trimEnd();
    case 'twoPass':
      return `${capitalize(node.routine.method)} in two passes ${describeFunctions(node)}`.trimEnd();
    case 'partitionRange':
      return `Partitions ${node.start} to ${node.end - 1}`;
    case 'seek':
      return 'Seek the partition of one key';
    case 'throttle':
      return `Batch of ${node.size} partitions at a time`;
    case 'computeKeys':
      return `ComputeKeys ${describeFunctions(node)}`;
    case 'mapGroups': {
      const sides = node.sides.map(describeSide).join(', ');
      return `${capitalize(node.consumer.method)} ${sides} ${describeFunctions(node)}`.trimEnd();
    }
    case 'sort':
      return `Sort [${sortKeys(node.order)}]`;
    case 'exchange':
      return describeExchange(node);
    case 'aggregate':
      return `Aggregate ${node.step} key=[${names(node.keys)}] [${node.calls.map(describeCall).join(', ')}]`;
    case 'window': {
      const calls = node.calls
        .map((call) => describeCall(call) + describeFrame(call.frame))
        .join(', ');
      return `Window key=[${names(node.partitionBy)}] order=[${sortKeys(node.order)}] [${calls}]`;
    }
    case 'join':
      return describeJoin(node);
    case 'backwards':
    case 'broadcast':
    case 'union':
      return capitalize(node.kind);
    case 'topK':
      return `TopK ${node.count} [${sortKeys(node.order)}]`;
    case 'limit':
      return `Limit ${node.count === Infinity ? 'all' : node.count}${detail('offset', node.offset || undefined)}`;
    case 'coalesce':
      return `Coalesce x${node.partitions}`;
    case 'sample':
      return `Sample ${node.fraction} seed=${node.seed}`;
    case 'explode':
      return `Explode ${formatExpression(node.collection)} [${names(node.outputs)}]`;
    case 'handoff':
      return 'Handoff to the calling thread';
    case 'materialize':
      return MATERIALIZE_LABELS[node.purpose];
  }
}

function detail(name: string, value: string | number | undefined): string {
  return value === undefined ? '' : ` ${name}=${value}`;
}

function describeScan({ relation, output, limit, skip }: PhysicalOf<'scan'>): string {
  const conditions = skip && `[${skip.map((conjunct) => formatExpression(conjunct)).join(', ')}]`;
  return `Scan ${relation.label} [${names(output)}]${detail('limit', limit)}${detail('skip', conditions)}`;
}

function describeCall({ name, args, distinct }: AggregateCall): string {
  return formatCall(name, args, distinct);
}

function describeFrame({ unit, start, end }: Frame): string {
  const edge = (offset: number): string => (Number.isFinite(offset) ? String(offset) : '');
  return start === -Infinity && end === Infinity ? '' : ` ${unit}(${edge(start)}..${edge(end)})`;
}

function describeJoin({
  type,
  strategy,
  build,
  keys,
  nullSafe,
  condition,
}: PhysicalOf<'join'>): string {
  const pairs = keys[0].map(
    ({ name }, i) => `${name} ${nullSafe[i] ? '<=>' : '='} ${keys[1][i].name}`,
  );
  const rest = detail('where', condition && formatExpression(condition));
  return `Join ${type} ${strategy} build=${build === 0 ? 'left' : 'right'} on=[${pairs.join(', ')}]${rest}`;
}

function describeExchange(node: Exchange): string {
  const { keys, partitioner, partitions, buckets, order, ranged, hash } = node;
  const keyless = ranged ? 'range' : partitions === 1 ? 'single' : 'roundRobin';
  const spread =
    keys.length > 0
      ? `${partitioner?.kind ?? (hash ? 'bucket' : 'hash')}(${names(keys)})`
      : keyless;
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
