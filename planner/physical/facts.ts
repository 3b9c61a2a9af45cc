/** Columns that are constant, or equal to another, let a layout serve more than it says. */
import { conjunctsOf } from '../expressions/conjuncts.js';
import type { Attribute, Expression } from '../expressions/expression.js';
import { keepsUnmatched } from '../logical/relational.js';
import { inputsOf } from '../tree.js';
import { provides } from './contracts.js';
import {
  type Distribution,
  type Ordering,
  satisfiesDistribution,
  satisfiesOrdering,
} from './layout.js';
import type { PhysicalPlan } from './plan.js';

/** Two things that are equal in every row. */
type Equality = readonly [Expression, Expression];

export function isDistributed(node: PhysicalPlan, required: Distribution): boolean {
  if (required.kind === 'any') return true;
  const facts = new Facts(node);
  // Which partition a row is in depends on its constant keys too.
  const canonical = (columns: readonly Attribute[]): Attribute[] =>
    required.kind === 'hashed'
      ? columns.map((c) => facts.representative(c))
      : facts.varying(columns);
  const { partitioning } = provides(node);
  const hashedBy = partitioning.hashedBy && canonical(partitioning.hashedBy);
  return satisfiesDistribution(
    { ...partitioning, hashedBy },
    { ...required, keys: canonical(required.keys) },
  );
}

export function isOrdered(node: PhysicalPlan, required: Ordering): boolean {
  const facts = new Facts(node);
  const canonical = ({ groupedBy, sortedBy }: Ordering): Ordering => ({
    groupedBy: facts.varying(groupedBy),
    sortedBy: sortedBy.flatMap((key) =>
      facts.varying([key.column]).map((column) => ({ ...key, column })),
    ),
  });
  return satisfiesOrdering(canonical(provides(node).ordering), canonical(required));
}

class Facts {
  private readonly sameAs = new Map<number, Attribute>();
  private readonly constants: Set<number>;

  constructor(node: PhysicalPlan) {
    const equalities = equalitiesOf(node);
    for (const [a, b] of equalities) {
      if (a.kind !== 'attribute' || b.kind !== 'attribute') continue;
      const [from, to] = [this.representative(a), this.representative(b)];
      if (from.id !== to.id) this.sameAs.set(from.id, to);
    }
    const fixed = equalities.filter((pair) => pair.some(({ kind }) => kind === 'literal')).flat();
    const columns = fixed.filter((side) => side.kind === 'attribute');
    this.constants = new Set(columns.map((column) => this.representative(column).id));
  }

  representative(column: Attribute): Attribute {
    const next = this.sameAs.get(column.id);
    return next ? this.representative(next) : column;
  }

  varying(columns: readonly Attribute[]): Attribute[] {
    return columns.map((c) => this.representative(c)).filter(({ id }) => !this.constants.has(id));
  }
}

/** Ids are never reused, so a fact about a column that has been dropped does no harm. */
function equalitiesOf(node: PhysicalPlan): Equality[] {
  const below = inputsOf(node).map(equalitiesOf);
  switch (node.kind) {
    case 'project': {
      const made = node.columns.filter(({ to, value }) => !('id' in value && value.id === to.id));
      return [...below[0], ...made.map(({ to, value }): Equality => [to, value])];
    }
    case 'filter':
      return [...below[0], ...conjunctsOf(node.condition).flatMap(equalityIn)];
    case 'join': {
      const intact = below.filter((_, side) => !keepsUnmatched(node.type, 1 - side)).flat();
      const [left, right] = node.keys;
      return node.type === 'inner'
        ? [...intact, ...left.map((key, i): Equality => [key, right[i]])]
        : intact;
    }
    case 'union':
      return [];
    default:
      return below.flat();
  }
}

function equalityIn(condition: Expression): Equality[] {
  const isEquality =
    condition.kind === 'call' && (condition.name === '=' || condition.name === '<=>');
  return isEquality ? [[condition.args[0], condition.args[1]]] : [];
}
