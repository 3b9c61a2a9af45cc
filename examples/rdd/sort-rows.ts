// Sorts rows of strings by one of their cells, in two ways.
import { createSession } from 'sortframe';

await using session = createSession();

const rows = session
  .parallelize(['pear,green,10', 'fig,purple,9', 'lime,green,120', 'plum,red,9'])
  .map((line) => line.split(','));

// Cells are text, so '10' comes before '9'. Ties keep their order.
const asText = rows.sortBy((cells) => cells[2]);
const asNumbers = rows
  .keyBy((cells) => Number(cells[2]))
  .sortByKey({ ascending: false })
  .values();

for (const sorted of [asText, asNumbers]) {
  console.log((await sorted.collect()).map(([name]) => name).join(' '));
}
