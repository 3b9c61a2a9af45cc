import pl from 'nodejs-polars';
import { PAYLOAD } from '../events.js';
import { loopFor, summed } from './loops.js';

const TIMES = {
  int64: pl.col('ts').cast(pl.Float64),
  timestamp: pl.col('ts').cast(pl.Int64).cast(pl.Float64).div(1000),
};
/** Counts the changes of key, so that a string is only made into a JS value where it changes. */
const KEY_NUMBER = pl.col('uid').neq(pl.col('uid').shift(1)).cast(pl.Int32).fillNull(0).cumSum();

export function load(files, variant) {
  const { file, fromFile, shape = {} } = variant;
  const read = () => (shape.format === 'csv' ? pl.readCSV : pl.readParquet)(files[file]).rechunk();
  const table = fromFile ? undefined : read();
  const isText = shape.key === 'string';
  const Loop = loopFor(variant);
  const run = () => {
    const sorted = (table ?? read()).sort(['uid', 'ts']);
    const array = (expression) => sorted.select(expression).getColumns()[0].toTypedArray();
    const column = (name) => sorted.getColumn(name).toTypedArray();
    const keys = sorted.getColumn('uid');
    const loop = new Loop();
    loop.feed(
      isText ? array(KEY_NUMBER) : keys.cast(pl.Int32).toTypedArray(),
      shape.time ? array(TIMES[shape.time]) : column('ts'),
      summed(['value', ...(shape.isWide ? PAYLOAD : [])].map(column)),
      isText && ((row) => keys.get(row)),
    );
    return loop.finish();
  };
  return { run, digest: Loop.digest };
}
