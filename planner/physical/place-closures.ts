/** Decides which operators are tied to the calling thread, and frees the work below them. */
import { inputsOf, mapInputs } from '../tree.js';
import { functionsOf, type PhysicalPlan } from './plan.js';

function endsStage({ kind }: PhysicalPlan): boolean {
  return kind === 'exchange' || kind === 'broadcast' || kind === 'materialize';
}

/** Whether a node, or anything pipelined into it, can run only on the calling thread. */
export function needsCaller(node: PhysicalPlan): boolean {
  if (node.kind === 'scan') return node.relation.local === true;
  if (endsStage(node)) return false;
  // A limit reads its partitions in turn, which only the caller can do while others work ahead.
  if (node.kind === 'validate' || node.kind === 'handoff' || node.kind === 'limit') return true;
  if (functionsOf(node).some(({ kind }) => kind === 'closure')) return true;
  return inputsOf<PhysicalPlan>(node).some(needsCaller);
}

export function placeClosures(node: PhysicalPlan): PhysicalPlan {
  if (!needsCaller(node) || node.kind === 'handoff') return node;
  return mapInputs<PhysicalPlan>(node, (input) => {
    if (needsCaller(input) || !isCostly(input)) return input;
    return { kind: 'handoff', input, synchronous: false };
  });
}

/** Marks the handoffs that feed an iterator, however many steps lie between. */
export function markSynchronous(node: PhysicalPlan, synchronous: boolean = false): PhysicalPlan {
  if (node.kind === 'handoff') return { ...node, synchronous, input: markSynchronous(node.input) };
  const stored = endsStage(node) || node.kind === 'sort';
  const iterates =
    node.kind === 'mapGroups' ||
    node.kind === 'window' ||
    (node.kind === 'join' && node.strategy === 'merge') ||
    (node.kind === 'mapRows' && node.method.startsWith('mapPartitions'));
  return mapInputs<PhysicalPlan>(node, (input) =>
    markSynchronous(input, iterates || (synchronous && !stored)),
  );
}

/** Handing batches over costs a copy, which merely reading stored rows would not repay. */
function isCostly(node: PhysicalPlan): boolean {
  if (node.kind === 'scan') return node.relation.costly === true && node.limit === undefined;
  if (node.kind === 'exchange') return node.order.length > 0;
  if (node.kind !== 'project') return !endsStage(node);
  return (
    isCostly(node.input) ||
    node.columns.some(({ value }) => value.kind === 'call' && value.name !== 'getField')
  );
}
