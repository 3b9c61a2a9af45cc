/** Resolves the steps of an Rdd. They name no columns, so only their rows can be at fault. */
import type { CollectionQuery } from '../../logical/collection-query.js';
import type { Field } from '../../types/data-type.js';
import type { Context, Resolved } from '../context.js';
import { holdsValues } from '../stored.js';
import { asLive, asPairs, rowOfColumn, stepped } from './elements.js';
import { resolveByKey, resolveMapValues, resolvePairSteps } from './keyed.js';
import { resolveConcat, resolveTwoPass } from './sequences.js';
import { resolveArrange, resolveSortElements } from './sorting.js';

export function resolveCollection(query: CollectionQuery, context: Context): Resolved {
  switch (query.kind) {
    case 'asRows':
      return asRows(context.resolve(query.input, []));
    case 'steps':
      return stepped(context.resolve(query.input, []), query.routine, query.isFirstPass);
    case 'pairSteps':
      return resolvePairSteps(query, context);
    case 'twoPass':
      return resolveTwoPass(query, context);
    case 'mapValues':
      return resolveMapValues(query, context);
    case 'part': {
      const { plan, row } = asPairs(context.resolve(query.input, []));
      return rowOfColumn(plan, row.fields[query.index]);
    }
    case 'arrange':
      return resolveArrange(query, context);
    case 'byKey':
      return resolveByKey(query, context);
    case 'sortElements':
      return resolveSortElements(query, context);
    case 'concat':
      return resolveConcat(query, context);
    case 'seek': {
      const { plan, row } = asPairs(context.resolve(query.input, []));
      return { plan: { ...query, input: plan, key: row.fields[0] }, row };
    }
    case 'backwards':
    case 'partitionRange':
    case 'throttle': {
      const { plan, row } = context.resolve(query.input, []);
      return { plan: { ...query, input: plan }, row };
    }
  }
}

/** A Dataset has typed columns or else whole JS values. The null type may stand for those to come. */
function asRows(input: Resolved): Resolved {
  const isUntyped = ({ type: { kind } }: Field): boolean =>
    holdsValues(kind) || kind === 'canonical' || kind === 'null';
  return input.row.fields.some(isUntyped) ? asLive(input) : input;
}
