/** Finds the shape of a part's records. */
import { DataError } from '../../../planner/errors.js';
import { HEAP } from '../../columns/allocator.js';
import { Classifier } from '../cells/classify.js';
import { FRACTION, POINT, POINT_OR_THOUSANDS, TEXT } from '../cells/evidence.js';
import type { ReadContext, Steps } from '../format.js';
import { finished, MODEST, type Shared } from '../text/rows.js';
import { type Part, readRuns, type Run } from './records.js';
import { emptyShape, type Shape, shapeUnder } from './shape.js';

const MAX_COLUMNS = 10_000;

/** The fields in `shared` are those whose types are given. With `only`, no others are looked at. */
export type SurveyItem = Readonly<{
  part: Part;
  shared: Shared;
  only: boolean;
  inferTypes: boolean;
}>;

export function surveyPart(item: SurveyItem, context: ReadContext): Steps<Shape> {
  const { skipsBadRows } = item.shared;
  const setup = { limits: context.settings, allocator: context.arena(), skipsBadRows };
  return surveyRuns(item, readRuns(item.part, setup), Infinity);
}

/** Of the first records only. Bad lines are left for reading to find. */
export function samplePart(item: SurveyItem): Shape {
  const setup = { limits: MODEST, allocator: HEAP, skipsBadRows: true };
  return finished(surveyRuns(item, readRuns(item.part, setup), 1));
}

export function requireFewColumns({ fields }: Shape, file: string): void {
  if ((fields?.size ?? 0) <= MAX_COLUMNS) return;
  const problem = `The records have over ${MAX_COLUMNS} different keys. Declare a schema with those that you need.`;
  throw new DataError('UNSUPPORTED_FILE', problem, { file });
}

function* surveyRuns(item: SurveyItem, runs: Iterable<Run>, most: number): Steps<Shape> {
  const shape = emptyShape();
  const surveyor = new Surveyor(item);
  let left = most;
  for (const run of runs) {
    for (let row = 0; row < run.rows; row++) surveyor.value(run, run.records[row], shape, true);
    requireFewColumns(shape, item.part.file.path);
    if (--left === 0) break;
    yield;
  }
  return shape;
}

class Surveyor {
  private readonly classifier: Classifier;
  private readonly wanted: ReadonlySet<string> | undefined;
  private readonly inferTypes: boolean;

  constructor({ shared, only, inferTypes }: SurveyItem) {
    this.classifier = new Classifier(shared.spelling);
    this.wanted = only ? new Set(shared.fields.map(({ name }) => name)) : undefined;
    this.inferTypes = inferTypes;
  }

  value(run: Run, token: number, shape: Shape, isRecord: boolean): void {
    const { tape } = run;
    switch (tape.kind(token)) {
      case 'literal':
        return this.literal(run, token, shape);
      case 'string':
        if (!this.inferTypes) shape.strings = TEXT;
        if (shape.strings & TEXT) return;
        shape.strings |= this.classifier.cell(
          run,
          tape.start(token),
          tape.end(token),
          shape.strings,
        );
        return;
      case 'object':
        return this.members(run, token, shape, isRecord);
      case 'array':
        shape.element ??= emptyShape();
        for (let item = tape.inside(token); item < tape.after(token); item = tape.after(item)) {
          this.value(run, item, shape.element, false);
        }
    }
  }

  /** A point in a JSON number is a decimal point, and says nothing of those in strings. */
  private literal(run: Run, token: number, shape: Shape): void {
    const kind = this.classifier.cell(
      run,
      run.tape.start(token),
      run.tape.end(token),
      shape.literals,
    );
    shape.literals |= kind === POINT_OR_THOUSANDS ? FRACTION : kind & ~POINT;
  }

  private members(run: Run, token: number, shape: Shape, isRecord: boolean): void {
    const { tape, names } = run;
    if (!shape.entries) shape.fields ??= new Map();
    for (let key = tape.inside(token); key < tape.after(token);) {
      const value = tape.after(key);
      const name = names.of(key);
      if (!isRecord || (this.wanted?.has(name) ?? true)) {
        this.value(run, value, shapeUnder(shape, name, isRecord), false);
      }
      key = tape.after(value);
    }
  }
}
