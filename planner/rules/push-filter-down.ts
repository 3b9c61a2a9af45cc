import { conjunctsOf } from '../expressions/conjuncts.js';
import {
  type Attribute,
  type Expression,
  inline,
  referencesOf,
  usesOnly,
} from '../expressions/expression.js';
import { canFail } from '../expressions/failure.js';
import { filtered } from '../logical/builders.js';
import type { Plan } from '../logical/plan.js';
import { isFloat, isNested } from '../types/data-type.js';

/**
 * Rows are dropped before they are copied, shuffled, sorted or aggregated.
 *   before: Filter (a > 1) > Sort [b] > Repartition hash(a) > Scan
 *   after:  Sort [b] > Repartition hash(a) > Filter (a > 1) > Scan
 */
export function pushFilterDown(node: Plan): Plan {
  if (node.kind !== 'filter') return node;
  const { input } = node;
  const [below, above] = split(conjunctsOf(node.condition), (conjunct) => canPass(conjunct, input));
  if (below.length === 0) return node;
  if (input.kind === 'union') {
    const inputs = input.inputs.map((side, i) => {
      const renaming = input.output.map((to, position) => ({
        to,
        value: input.columns[i][position],
      }));
      return filtered(
        side,
        below.map((conjunct) => inline(conjunct, renaming)),
      );
    });
    return filtered({ ...input, inputs }, above);
  }
  if (!('input' in input)) return node;
  const moved =
    input.kind === 'project' ? below.map((conjunct) => inline(conjunct, input.columns)) : below;
  return filtered({ ...input, input: filtered(input.input, moved) }, above);
}

/** One that can fail does not overtake those before it, which may be there to guard it. */
function split(
  conjuncts: readonly Expression[],
  passes: (conjunct: Expression) => boolean,
): Expression[][] {
  const [below, above]: Expression[][] = [[], []];
  for (const conjunct of conjuncts) {
    const moves = passes(conjunct) && (above.length === 0 || !canFail(conjunct));
    (moves ? below : above).push(conjunct);
  }
  return [below, above];
}

function canPass(conjunct: Expression, node: Plan): boolean {
  switch (node.kind) {
    case 'sort':
    case 'orderBy':
    case 'repartition':
    case 'coalesce':
    case 'union':
      return true;
    case 'project':
      return referencesOf(conjunct).every((column) =>
        ['attribute', 'literal'].includes(inline(column, node.columns).kind),
      );
    case 'aggregate':
      return node.keys.length > 0 && keepsGroupsWhole(conjunct, node.keys);
    case 'window':
      return keepsGroupsWhole(conjunct, node.partitionBy);
    case 'explode':
      // Rows with nothing to explode would have been dropped before they reached it.
      return usesOnly(conjunct, node.kept) && !canFail(conjunct);
    default:
      return false;
  }
}

const COMPARISON = /^([<>=!]+|in|isNull|isNotNull)$/;

/** 0 and -0 are one key, so only a comparison is sure to treat all of a group's floats alike. */
function keepsGroupsWhole(conjunct: Expression, keys: readonly Attribute[]): boolean {
  const mayDiffer = referencesOf(conjunct).some(({ type }) => isFloat(type) || isNested(type));
  const compares =
    conjunct.kind === 'call' &&
    COMPARISON.test(conjunct.name) &&
    conjunct.args.every(({ kind }) => kind === 'attribute' || kind === 'literal');
  return usesOnly(conjunct, keys) && (compares || !mayDiffer);
}
