/** Parquet files as a source: footers are read on opening, and row groups become the parts. */
import type { DataPlace } from '../../../planner/errors.js';
import type { ParquetSpec } from '../../../planner/logical/query.js';
import type { Field } from '../../../planner/types/data-type.js';
import type { Arena } from '../../columns/allocator.js';
import type { Batch } from '../../columns/column.js';
import { within } from '../fault.js';
import { type Layout, Layouts } from '../fields.js';
import { FileSource } from '../files/file.js';
import type { FormatReader, Opened, OpenRequest, ReadContext, RowsTest } from '../format.js';
import { readFooter } from './metadata/footer.js';
import { StoredBytes } from './pages.js';
import { partsOf } from './parts.js';
import { type Group, readGroup, type Scan } from './row-group.js';
import { type Node, readSchema } from './metadata/schema.js';
import { summarize } from './metadata/statistics.js';

interface Shared {
  readonly fields: readonly Field[];
  readonly isDeclared: boolean;
  readonly layouts: readonly Layout<Node>[];
}

interface Part {
  readonly path: string;
  readonly layout: number;
  /** Consecutive in the file. */
  readonly groups: readonly Group[];
}

export const reader: FormatReader<ParquetSpec, Shared, Part> = {
  canSkip: true,
  open,
  read,
  locate,
  originOf: ({ layouts }, { path, layout }) => ({
    path,
    names: layouts[layout].columns.map(({ name }) => name),
  }),
};

async function open(request: OpenRequest<ParquetSpec>): Promise<Opened<Shared, Part>> {
  const { spec, schema, settings } = request;
  // As bigints, values are checked against a declared z.int() like any other narrowing.
  const int64 = schema ? 'bigint' : spec.int64;
  const layouts = new Layouts<Node>();
  const parts: Part[] = [];
  let rows = 0;

  for (const file of request.files) {
    await request.breathe();
    const { path } = file;
    const footer = within({ file: path }, () => readFooter(file));
    const columns = within({ file: path }, () => readSchema(footer, int64));
    const layout = layouts.add(path, columns);
    for (const groups of within({ file: path }, () => partsOf(path, footer, columns, settings))) {
      parts.push({ path, layout, groups });
    }
    for (const group of footer.groups) rows += group.rows;
  }

  const fields = layouts.fields(schema?.row);
  const shared = { fields, layouts: layouts.all, isDeclared: schema !== undefined };
  return { fields, rows, parts, shared };
}

function* read(
  { fields, layouts, isDeclared }: Shared,
  part: Part,
  positions: readonly number[],
  context: ReadContext,
  mayMatch: RowsTest = () => true,
): Generator<Batch> {
  const nodes = new Map(layouts[part.layout].columns.map((node) => [node.name, node]));
  const groups = part.groups.filter((group) =>
    mayMatch((i) => summarize(fields[i], nodes.get(fields[i].name), group)),
  );
  if (groups.length === 0) return;
  const pageArenas: Arena[] = [];
  const source = new FileSource(part.path);
  try {
    const scan: Scan = {
      file: part.path,
      stored: new StoredBytes(source),
      wanted: positions.map((i) => ({ field: fields[i], node: nodes.get(fields[i].name) })),
      misfitCode: isDeclared ? 'SCHEMA_MISMATCH' : 'MALFORMED_FILE',
      settings: context.settings,
      groupArena: context.arena(),
      batchArena: context.arena(),
      pageArena: (leaf) => (pageArenas[leaf] ??= context.arena()),
    };
    for (const group of groups) yield* readGroup(scan, group);
  } finally {
    source.close();
  }
}

function locate(_shared: Shared, part: Part, row: number): DataPlace {
  const [{ firstRow, start }] = part.groups;
  return { file: part.path, row: firstRow + start + row + 1 };
}
