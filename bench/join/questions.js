/** The ids of the tables that x is joined to. Each also has v2. */
export const IDS = {
  small: ['id1', 'id4'],
  medium: ['id1', 'id2', 'id4', 'id5'],
  big: ['id1', 'id2', 'id3', 'id4', 'id5', 'id6'],
};

/** In a result, this follows the names of the right table's ids, other than the key. */
export const SUFFIX = '_right';

const JOINS = {
  '1. inner small on id1': { right: 'small', key: 'id1', how: 'inner' },
  '2. inner medium on id2': { right: 'medium', key: 'id2', how: 'inner' },
  '3. left medium on id2': { right: 'medium', key: 'id2', how: 'left' },
  '4. inner medium on string id5': { right: 'medium', key: 'id5', how: 'inner' },
  '5. inner big on id3': { right: 'big', key: 'id3', how: 'inner' },
};

export const questions = Object.keys(JOINS);

/** Makes an engine's question from each join. `others` are the ids that take the suffix. */
export function eachJoin(make) {
  const entries = Object.entries(JOINS).map(([name, join]) => {
    const others = IDS[join.right].filter((id) => id !== join.key);
    return [name, make({ ...join, others })];
  });
  return Object.fromEntries(entries);
}

export async function loadAll(files, loadTable) {
  const tables = {};
  for (const [name, path] of Object.entries(files)) tables[name] = await loadTable(path);
  return tables;
}
