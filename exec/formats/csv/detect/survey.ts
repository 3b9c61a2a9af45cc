/** Gathers the evidence for each cell of a file's records. */
import { HEAP } from '../../../columns/allocator.js';
import { Classifier } from '../../cells/classify.js';
import { type Evidence, isText, NOTHING, TEXT } from '../../cells/evidence.js';
import type { ReadContext, Steps } from '../../format.js';
import { finished, MODEST, type Shared } from '../../text/rows.js';
import type { Part } from '../layout.js';
import { readRuns, type Run } from '../records.js';

/** The fields in `shared` are those whose types are given. */
export type SurveyItem = Readonly<{ part: Part; shared: Shared }>;

export function surveyPart(item: SurveyItem, context: ReadContext): Steps<Evidence[]> {
  const { skipsBadRows } = item.shared;
  const setup = { limits: context.settings, allocator: context.arena(), skipsBadRows };
  return surveyRuns(item, readRuns(item.part, setup), Infinity);
}

/** Of the first rows only. Bad rows are left for reading to find. */
export function samplePart(item: SurveyItem): Evidence[] {
  const setup = { limits: MODEST, allocator: HEAP, skipsBadRows: true };
  return finished(surveyRuns(item, readRuns(item.part, setup), 1));
}

function* surveyRuns(
  { part, shared }: SurveyItem,
  runs: Iterable<Run>,
  most: number,
): Steps<Evidence[]> {
  const classifier = new Classifier(shared.spelling);
  const given = new Map(shared.fields.map(({ name, type }) => [name, type.kind]));
  const kinds = part.layout.names.map((name) => given.get(name));
  const seen = kinds.map((kind) => (kind === 'string' ? TEXT : NOTHING));
  // In a column that is declared to hold values, text is a bad cell and settles nothing.
  const isTyped = kinds.map((kind) => kind !== undefined && kind !== 'string');
  const isDone = (evidence: Evidence, cell: number): boolean => !isTyped[cell] && isText(evidence);
  let left = most;
  for (const run of runs) {
    for (let cell = 0; cell < seen.length; cell++) {
      if (isDone(seen[cell], cell)) continue;
      seen[cell] = classifier.column(run, cell, seen[cell], isTyped[cell] ? NOTHING : TEXT);
    }
    if (--left === 0 || seen.every(isDone)) break;
    yield;
  }
  return seen;
}
