// Merges logs of changes into the present state of each record, by replaying them in order.
import { $, createSession } from 'sortframe';
import { z } from 'zod';

/** A null field is one that the change leaves as it was. */
const Change = z.object({
  id: z.int(),
  version: z.int(),
  op: z.enum(['set', 'delete']),
  name: z.string().nullable(),
  city: z.string().nullable(),
});
type Change = z.infer<typeof Change>;

function* replay(id: number, changes: Iterable<Change>) {
  let record: Omit<Change, 'op'> | undefined;
  for (const { version, op, name, city } of changes) {
    if (op === 'delete') record = undefined;
    else
      record = {
        id,
        version,
        name: name ?? record?.name ?? null,
        city: city ?? record?.city ?? null,
      };
  }
  if (record) yield record;
}

await using session = createSession();

const logOf = (changes: Change[]) => session.createDataset(changes, { schema: Change });
const east = logOf([
  { id: 1, version: 1, op: 'set', name: 'Al', city: 'Oslo' },
  { id: 2, version: 2, op: 'delete', name: null, city: null },
  { id: 3, version: 1, op: 'set', name: 'Cy', city: 'Lima' },
  { id: 3, version: 3, op: 'set', name: 'Cyd', city: null },
]);
const west = logOf([
  { id: 1, version: 2, op: 'set', name: null, city: 'Rome' },
  { id: 2, version: 1, op: 'set', name: 'Bo', city: 'Kyiv' },
  { id: 3, version: 2, op: 'delete', name: null, city: null },
]);

const records = east.union(west).groupBySorted($('id'))($('version')).flatMapSortedGroups(replay);

await records.orderBy('id').show();
