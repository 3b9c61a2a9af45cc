/** What a user could change, judging by a run. */
import { printable } from '../../planner/physical/explain.js';
import { functionsOf, type PhysicalOf } from '../../planner/physical/plan.js';
import { sumOf } from '../memory/block.js';
import { type Report, type Step, stepsOf } from './report.js';
import { formatCount, formatRows, formatShare, formatTime } from '../units.js';

export type Advice = Readonly<{ step: Step; title: string; text: string }>;
type Run = Readonly<{ threads: number; workMs: number }>;

/** Fewer rows take no time, however they are spread. */
const SKEW_ROWS = 1000;
const SKEW_SHARE = 0.3;
/** Among fewer partitions, a large share is no sign of a heavy key. */
const SKEW_PARTITIONS = 4;
/** A group's function is expected to read a few columns besides its keys. */
const SPARE_COLUMNS = 4;
/** The steps that pass on the columns of a scan as they are. */
const PASSING = new Set(['handoff', 'exchange', 'sort', 'filter', 'validate', 'limit', 'sample']);

/** That about the slowest step comes first. */
export function adviceFor({ roots, totals }: Report): Advice[] {
  if (totals === undefined) return [];
  const steps = stepsOf(roots).sort((a, b) => msOf(b) - msOf(a));
  const run = { threads: totals.threads, workMs: sumOf(steps, msOf) };
  return steps.flatMap((step) =>
    [
      { title: 'Skewed key', text: skewedGroup(step, run) ?? skewedJoin(step) },
      { title: 'Hidden columns', text: hiddenKeys(step) ?? hiddenColumns(step) },
      { title: 'One thread', text: closure(step, run) },
    ].flatMap(({ title, text }) => (text ? { step, title, text: printable(text) } : [])),
  );
}

function skewedGroup(step: Step, { threads }: Run): string | undefined {
  const key = step.figures?.heaviestKey;
  if (key === undefined || key.rows < SKEW_ROWS) return undefined;
  const rows = sumOf(step.inputs, rowsOf);
  // With many threads, a smaller share is enough to keep the others waiting.
  if (key.rows / rows < Math.min(SKEW_SHARE, 2 / threads)) return undefined;
  return (
    `${key.label ? `The key ${key.label}` : 'One key'} has ${formatCount(key.rows)} of the ` +
    `${formatRows(rows)} (${formatShare(key.rows / rows)}) that reach ${verbOf(step)}. ` +
    'A group runs on one thread. Filter that key out if it is a placeholder, or add a column ' +
    'such as the day to the key.'
  );
}

function skewedJoin(step: Step): string | undefined {
  if (step.node.kind !== 'join') return undefined;
  for (const { node, figures: { rows = 0, largestShare = 0 } = {} } of step.inputs) {
    if (node.kind !== 'exchange' || node.partitions < SKEW_PARTITIONS || rows < SKEW_ROWS) continue;
    if (largestShare < SKEW_SHARE + 1 / node.partitions) continue;
    return (
      `One of ${node.partitions} partitions has ${formatShare(largestShare)} of a side of the ` +
      `join on ${node.keys.map(({ name }) => name).join(', ')}, and runs on one thread. ` +
      'Count the rows of each key, and filter out a placeholder such as null before the join.'
    );
  }
  return undefined;
}

function hiddenKeys(step: Step): string | undefined {
  if (step.node.kind !== 'computeKeys') return undefined;
  return (
    `The keys from ${namesOf(step)} could not be planned as columns, so ` +
    `${formatRows(rowsOf(step))} went through JavaScript and had to be stored before the sort. ` +
    'Group and order by columns, or by functions that only pick them, such as row => row.user.'
  );
}

function hiddenColumns(step: Step): string | undefined {
  const { node } = step;
  if (node.kind !== 'filterRows' && node.kind !== 'mapRows' && node.kind !== 'mapGroups')
    return undefined;
  for (const [side, input] of step.inputs.entries()) {
    const scan = wholeScanUnder(input);
    const sorted = node.kind === 'mapGroups' ? node.sides[side] : undefined;
    const expected = sorted ? sorted.key.fields.length + sorted.order.length + SPARE_COLUMNS : 1;
    if (scan === undefined || scan.output.length <= expected) continue;
    const remedy =
      node.kind === 'filterRows'
        ? "Filter by a column expression, such as $('price').gt(0), which may also skip parts of a file."
        : 'If it needs fewer, select them first.';
    return (
      `The plan cannot see which columns ${namesOf(step)} reads in ${verbOf(step)}, so all ` +
      `${scan.output.length} of ${scan.relation.label} became JavaScript values. ${remedy}`
    );
  }
  return undefined;
}

function wholeScanUnder({ node, inputs }: Step): PhysicalOf<'scan'> | undefined {
  if (node.kind !== 'scan') return PASSING.has(node.kind) ? wholeScanUnder(inputs[0]) : undefined;
  const { row, label } = node.relation;
  const isWhole = row.form === 'object' && node.output.length === row.fields.length;
  return isWhole && label !== 'spool' ? node : undefined;
}

function closure(step: Step, { threads, workMs }: Run): string | undefined {
  if (threads === 1 || !functionsOf(step.node).some(({ kind }) => kind === 'closure'))
    return undefined;
  return (
    `${verbOf(step)} calls a closure, so it ran on the calling thread alone, for ` +
    `${formatTime(msOf(step))} (${formatShare(msOf(step) / (workMs || 1))} of the work). ` +
    `Wrap ${namesOf(step, 'closure')} in portable() to use all ${threads} threads.`
  );
}

function namesOf({ node }: Step, only?: 'closure'): string {
  const functions = functionsOf(node).filter(({ kind }) => kind === (only ?? kind));
  const names = functions.map(({ name }) => (name && name !== 'anonymous' ? name : 'the function'));
  return [...new Set(names)].join(' and ') || 'the function';
}

function verbOf({ name }: Step): string {
  return name.split(' ', 1)[0];
}

function rowsOf({ figures }: Step): number {
  return figures?.rows ?? 0;
}

function msOf({ figures }: Step): number {
  return figures?.ms ?? 0;
}
