// Two collections that share a partitioner are joined where they lie.
import { createSession, type Partitioner } from 'sortframe';

const REGIONS = ['north', 'east', 'south', 'west'];

/** Keys look like 'east/harbour'. Both sides must use this one object. */
const byRegion: Partitioner<string> = {
  numPartitions: REGIONS.length,
  getPartition: (shop) => REGIONS.indexOf(shop.split('/')[0]),
};

await using session = createSession();

const sales = session
  .parallelize([
    ['west/mall', 120],
    ['north/station', 80],
    ['east/harbour', 45],
    ['west/mall', 30],
  ])
  .partitionBy(byRegion)
  .cache();
const opened = session
  .parallelize([
    ['east/harbour', 2019],
    ['west/mall', 2004],
    ['south/market', 1998],
  ])
  .partitionBy(byRegion)
  .cache();
await session.sizes([sales, opened]);

const joined = sales.join(opened);
for (const [i, pairs] of (await joined.collectPartitions()).entries()) {
  console.log(REGIONS[i], JSON.stringify(pairs));
}
console.log('shuffles:', (await joined.profile()).shuffles.toString());
