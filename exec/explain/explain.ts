/** The forms of `explain` that go beyond the plan as text. This folder loads only for them. */
import type { Query } from '../../planner/logical/query.js';
import { type Action, PARTIAL_PLAN } from '../embedded/action.js';
import { htmlOf } from './html.js';
import { type Report, reportOf, stepOf } from './report.js';
import { textOf } from './text.js';

export async function analyzed(
  action: Action,
  query: Query,
  format: 'text' | 'html',
): Promise<string> {
  const start = performance.now();
  const rows = await action.analyze(query);
  const report = reportOf(action, rows, performance.now() - start);
  return format === 'html' ? htmlOf(report) : textOf(report);
}

/** Another back end has a plan of its own, which it gives only as text. */
export async function drawn(action: Action, query: Query, isRemote: boolean): Promise<string> {
  if (isRemote) return htmlOf({ roots: [], preface: await action.explain(query) });
  const { plan, isPartial } = await action.plan(query, 'values');
  const report: Report = { roots: [stepOf(plan)], preface: isPartial ? PARTIAL_PLAN : undefined };
  return htmlOf(report);
}
