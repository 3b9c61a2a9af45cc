/** Chooses how to run a join, and which side to hold in memory. */
import { likelyBytes } from '../estimates.js';
import { conjunction, conjunctsOf } from '../expressions/conjuncts.js';
import {
  type Attribute,
  type Expression,
  referencesOf,
  usesOnly,
} from '../expressions/expression.js';
import { canFail } from '../expressions/failure.js';
import { withColumnsFor } from '../logical/builders.js';
import type { Plan } from '../logical/plan.js';
import { type Join, keepsUnmatched } from '../logical/relational.js';
import { call } from '../signatures/registry.js';
import { grouped, merged, provides } from './contracts.js';
import { isDistributed, isOrdered } from './facts.js';
import { outputOf, type PhysicalJoin, type PhysicalPlan } from './plan.js';
import type { Sizing } from './sizing.js';
import { inBucketsIfAll, withSharedHash } from './stored-layouts.js';

type KeyPair = Readonly<{ values: readonly Expression[]; nullSafe: boolean }>;

export function planJoin(
  node: Join,
  lower: (input: Plan) => PhysicalPlan,
  sizing: Sizing,
): PhysicalJoin {
  const { type, output } = node;
  const conjuncts = conjunctsOf(node.condition);
  const sides = node.inputs.map(outputOf);
  const found = conjuncts.map((conjunct, i) =>
    guarded(keyPairOf(conjunct, sides), conjuncts.slice(0, i), sides),
  );
  const unordered = found.filter((pair) => pair !== undefined);
  const keyed = node.inputs.map((input, side) =>
    withColumnsFor(
      input,
      unordered.map(({ values }) => values[side]),
    ),
  );
  const inputs = inBucketsIfAll(
    keyed.map(([input]) => lower(input)),
    keyed.map(([, columns]) => grouped(columns)),
  );
  const positions = keyOrder(
    inputs,
    keyed.map(([, columns]) => columns),
  );
  const keys = keyed.map(([, columns]) => positions.map((position) => columns[position]));
  const nullSafe = positions.map((position) => unordered[position].nullSafe);
  const condition = conjunction(conjuncts.filter((_, i) => found[i] === undefined));

  const choice = choose(node, inputs, keys, sizing);
  if (choice.strategy === 'broadcast')
    inputs[choice.build] = { kind: 'broadcast', input: inputs[choice.build] };
  return { kind: 'join', inputs, type, ...choice, keys, nullSafe, condition, output };
}

/** An equality between a value of each side, left first. */
export function keyPairOf(
  conjunct: Expression,
  sides: readonly (readonly Attribute[])[],
): KeyPair | undefined {
  if (conjunct.kind !== 'call' || (conjunct.name !== '=' && conjunct.name !== '<=>'))
    return undefined;
  const values = sides.map((columns) =>
    conjunct.args.find((arg) => referencesOf(arg).length > 0 && usesOnly(arg, columns)),
  );
  return values.every((value) => value !== undefined)
    ? { values, nullSafe: conjunct.name === '<=>' }
    : undefined;
}

/** A key is computed for all rows of its side, so it takes along the conditions that guard it. */
function guarded(
  pair: KeyPair | undefined,
  earlier: readonly Expression[],
  sides: readonly (readonly Attribute[])[],
): KeyPair | undefined {
  const values = pair?.values.map((value, side) => {
    const guard = conjunction(earlier.filter((conjunct) => usesOnly(conjunct, sides[side])));
    return guard && canFail(value) ? call('when', [guard, value]) : value;
  });
  return pair && values && { ...pair, values };
}

/** The keys may be hashed in any order, so take one that an input already has. */
function keyOrder(inputs: readonly PhysicalPlan[], keys: readonly Attribute[][]): number[] {
  const given = [...keys[0].keys()];
  for (const [side, input] of inputs.entries()) {
    const hashedBy = provides(input).partitioning.hashedBy ?? [];
    const positions = hashedBy.map(({ id }) => keys[side].findIndex((key) => key.id === id));
    if (positions.length === given.length && given.every((i) => positions.includes(i)))
      return positions;
  }
  return given;
}

function choose(
  { type }: Join,
  inputs: readonly PhysicalPlan[],
  keys: readonly Attribute[][],
  { broadcastBytes }: Sizing,
): Pick<PhysicalJoin, 'strategy' | 'build'> {
  const bytes = inputs.map(likelyBytes);
  const bySize = bytes[0] < bytes[1] ? [0, 1] : [1, 0];
  const candidates = type === 'semi' || type === 'anti' ? [1] : bySize;
  const needs = withSharedHash(
    keys.map((columns) => merged(columns, [], provides(inputs[0]).partitioning.count)),
    inputs,
  );
  const isKeyless = keys[0].length === 0;
  if (!isKeyless && inputs.every((input, side) => isDistributed(input, needs[side].distribution))) {
    const areSorted = inputs.every((input, side) => isOrdered(input, needs[side].ordering));
    return { strategy: areSorted ? 'merge' : 'hash', build: candidates[0] };
  }
  // No thread sees all matches of a broadcast row, so none could say that it has no match.
  const shared = candidates.find((side) => !keepsUnmatched(type, side));
  if (shared !== undefined && (isKeyless || bytes[shared] <= broadcastBytes)) {
    return { strategy: 'broadcast', build: shared };
  }
  return { strategy: 'hash', build: candidates[0] };
}
