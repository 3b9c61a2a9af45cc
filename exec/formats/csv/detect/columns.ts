/** Settles the types and notations of a set of files, whose columns are matched by name. */
import type { CsvSpec } from '../../../../planner/logical/query.js';
import {
  type Field,
  field,
  isNumeric,
  isTemporal,
  STRING,
} from '../../../../planner/types/data-type.js';
import { type Evidence, NOTHING, POINT_OR_THOUSANDS, typeFor } from '../../cells/evidence.js';
import {
  asDeclared,
  guessesFor,
  isUnclear,
  notationFor,
  proofsIn,
  settled,
} from '../../cells/notation.js';
import type { Notation } from '../../cells/spelling.js';
import type { Guess, OpenRequest } from '../../format.js';
import { sharedOf, withColumnTypes } from '../../text/open.js';
import type { Part } from '../layout.js';
import type { OpenFile } from '../open-file.js';
import { samplePart, type SurveyItem } from './survey.js';
import { COMMA, SEMICOLON } from '../syntax.js';

type Request = OpenRequest<CsvSpec>;

/** `seen` and `notations` have an entry for each cell. */
type Surveyed = OpenFile & Readonly<{ seen: readonly Evidence[] }>;
type Settled = Surveyed & Readonly<{ notations: readonly Notation[] }>;

export type Columns = Readonly<{ fields: readonly Field[]; parts: Part[]; guesses: Guess[] }>;

export async function settleColumns(
  request: Request,
  files: readonly OpenFile[],
): Promise<Columns> {
  const { spec, schema } = request;
  const given = schema?.row.fields ?? spec.columnTypes ?? [];
  const hasNameless = files.some(({ layout }) => layout.named < layout.names.length);
  const needsAllRows = !schema && (spec.inferTypes !== false || hasNameless);
  // With types given, the first rows are enough, unless they leave a notation open.
  let found = needsAllRows
    ? undefined
    : withNotations(await sampled(request, files, given), given, spec);
  if (found === undefined || found.some((file) => leavesDoubt(file, given))) {
    found = withNotations(await surveyed(request, files, given), given, spec);
  }
  const fields = schema?.row.fields ?? withColumnTypes(inferredFields(found, spec), spec);
  return {
    fields,
    parts: found.flatMap(partsOf),
    guesses: found.flatMap((file) => guessesOf(file, fields)),
  };
}

async function sampled(
  request: Request,
  files: readonly OpenFile[],
  given: readonly Field[],
): Promise<Surveyed[]> {
  const shared = sharedOf(request, given);
  const hasNotations = given.some(({ type }) => isNumeric(type) || isTemporal(type));
  const results: Surveyed[] = [];
  for (const file of files) {
    const [part] = file.parts;
    const seen =
      part && hasNotations ? samplePart({ part, shared }) : file.layout.names.map(() => NOTHING);
    results.push({ ...file, seen });
    await request.breathe();
  }
  return results;
}

async function surveyed(
  request: Request,
  files: readonly OpenFile[],
  given: readonly Field[],
): Promise<Surveyed[]> {
  const shared = sharedOf(request, given);
  const items = files.flatMap(({ parts }) => parts.map((part): SurveyItem => ({ part, shared })));
  const surveys = items.length > 0 ? await request.survey<Evidence[]>(items) : [];
  let next = 0;
  return files.map((file) => {
    const own = surveys.slice(next, (next += file.parts.length));
    const seen = file.layout.names.map((_, cell) =>
      own.reduce((all, part) => all | part[cell], NOTHING),
    );
    return { ...file, seen };
  });
}

function withNotations(
  surveys: readonly Surveyed[],
  given: readonly Field[],
  spec: CsvSpec,
): Settled[] {
  const types = new Map(given.map(({ name, type }) => [name, type]));
  const files = surveys.map((file) => ({
    ...file,
    seen: file.layout.names.map((name, cell) =>
      types.has(name) ? asDeclared(file.seen[cell], types.get(name)!) : file.seen[cell],
    ),
  }));
  const proofs = byName(files, ({ seen }, cell) => proofsIn(seen[cell]));
  return files.map((file) => {
    const { names, delimiter } = file.layout;
    const inFile = file.seen.reduce((all, seen) => all | proofsIn(seen), NOTHING);
    const notations = names.map((name, cell) => {
      // A declared number cannot be a list.
      const hasCommaDelimiter =
        delimiter === COMMA && !(types.has(name) && proofsIn(file.seen[cell]));
      return notationFor(
        file.seen[cell],
        { file: inFile, column: proofs.get(name)!, hasCommaDelimiter },
        spec,
      );
    });
    return { ...file, notations };
  });
}

/** Semicolons go with decimal commas, which a later row may yet show. */
function leavesDoubt({ layout, seen, notations }: Settled, given: readonly Field[]): boolean {
  return given.some(({ name }) => {
    const cell = layout.names.indexOf(name);
    if (cell < 0) return false;
    const isUnproven =
      notations[cell].decimal === undefined && (seen[cell] & POINT_OR_THOUSANDS) !== 0;
    return isUnclear(notations[cell]) || (isUnproven && layout.delimiter === SEMICOLON);
  });
}

/** Every column of any file, in the order in which they first appear. */
function inferredFields(files: readonly Settled[], { inferTypes, int64 }: CsvSpec): Field[] {
  const evidence = byName(files, ({ seen, notations }, cell) =>
    settled(seen[cell], notations[cell]),
  );
  // A delimiter at the end of each line makes no column.
  const isReal = byName(files, ({ layout, seen }, cell) =>
    Number(cell < layout.named || seen[cell] !== NOTHING),
  );
  return [...evidence]
    .filter(([name]) => isReal.get(name))
    .map(([name, seen]) => field(name, inferTypes === false ? STRING : typeFor(seen, int64)));
}

function byName<F extends OpenFile>(
  files: readonly F[],
  bitsOf: (file: F, cell: number) => number,
): Map<string, number> {
  const bits = new Map<string, number>();
  for (const file of files) {
    file.layout.names.forEach((name, cell) =>
      bits.set(name, (bits.get(name) ?? 0) | bitsOf(file, cell)),
    );
  }
  return bits;
}

function partsOf(file: Settled): Part[] {
  const layout = { ...file.layout, notations: file.notations };
  return file.parts.map((part) => ({ ...part, layout }));
}

function guessesOf(
  { layout, notations, parts, guesses }: Settled,
  fields: readonly Field[],
): Guess[] {
  const types = new Map(fields.map(({ name, type }) => [name, type]));
  const ofColumns = layout.names.flatMap((name, cell) =>
    parts.length > 0 && types.has(name) ? guessesFor(name, types.get(name)!, notations[cell]) : [],
  );
  return [...guesses, ...ofColumns];
}
