/** Guesses at sizes. Only speed depends on them: every operator copes with being wrong. */
import { conjunctsOf } from './expressions/conjuncts.js';
import type { Expression } from './expressions/expression.js';
import type { Plan } from './logical/plan.js';
import { outputOf, type PhysicalPlan } from './physical/plan.js';
import { inputsOf } from './tree.js';
import { typicalBytes } from './types/data-type.js';

type Node = Plan | PhysicalPlan;

const EQUALITY_SHARE = 0.1;
const OTHER_SHARE = 0.4;
const GROUPS_PER_ROW = 0.2;
const ELEMENTS_PER_LIST = 4;

export function rowBytes(node: Node): number {
  return outputOf(node).reduce((sum, { type }) => sum + typicalBytes(type), 0);
}

/** For sizing partitions, where too many cost less than too few: nothing is taken to drop rows. */
export function mostRows(node: Node): number {
  return estimate(node, false);
}

/** For comparing the sides of joins. */
export function likelyRows(node: Node): number {
  return estimate(node, true);
}

export function likelyBytes(node: Node): number {
  return likelyRows(node) * Math.max(rowBytes(node), 1);
}

function estimate(node: Node, hopeful: boolean): number {
  const inputs = inputsOf(node).map((input) => estimate(input, hopeful));
  const rows = inputs.reduce((a, b) => a + b, 0);
  switch (node.kind) {
    case 'scan':
      return Math.min(node.relation.rows, (node.limit ?? Infinity) * node.relation.partitions);
    case 'filter':
      return hopeful
        ? conjunctsOf(node.condition).reduce((kept, part) => kept * shareKept(part), rows)
        : rows;
    case 'aggregate':
      if (node.keys.length === 0) return 1;
      return hopeful && node.step !== 'final' ? rows * GROUPS_PER_ROW : rows;
    case 'limit':
    case 'topK':
      return Math.min(rows, node.count);
    case 'sample':
      return rows * node.fraction;
    case 'explode':
      return rows * ELEMENTS_PER_LIST;
    case 'join': {
      if (node.type === 'semi' || node.type === 'anti') return inputs[0];
      const isCross = node.condition === undefined && !('keys' in node && node.keys[0].length > 0);
      return isCross ? inputs[0] * inputs[1] : Math.max(...inputs);
    }
    default:
      return rows;
  }
}

function shareKept(condition: Expression): number {
  const isEquality =
    condition.kind === 'call' && ['=', '<=>', 'in', 'isNull'].includes(condition.name);
  return isEquality ? EQUALITY_SHARE : OTHER_SHARE;
}
