/** The calls that made a collection, as `toDebugString` shows them. */

export type Lineage = Readonly<{ method: string; parents: readonly Lineage[] }>;

/** The last call comes first. Only a step with several inputs indents them. */
export function describeLineage(root: Lineage): string {
  const lines: string[] = [];
  const seen = new Set<Lineage>();
  const pending = [{ step: root, first: '', rest: '' }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { step, first, rest } = next;
    const isRepeated = seen.has(step);
    seen.add(step);
    lines.push(`${first}${step.method}${isRepeated ? ' (as above)' : ''}`);
    const [branch, margin] = step.parents.length > 1 ? ['+- ', '   '] : ['', ''];
    for (const parent of isRepeated ? [] : step.parents.toReversed()) {
      pending.push({ step: parent, first: rest + branch, rest: rest + margin });
    }
  }
  return lines.join('\n');
}
