// The peers' best case: one loop over sorted typed arrays, with no row objects and no calls.
import { digest, digestColumns } from './answer.js';

const GAP = 30 * 60_000;

class RowForEachKey {
  static digest = digest;
  rows = [];
  state = { id: -1, uid: undefined, visits: 0, last: 0, ema: 0 };

  /** `ids` differ where keys do. `keyAt` is asked once for each key. */
  feed(ids, times, values, keyAt) {
    let { id, uid, visits, last, ema } = this.state;
    for (let i = 0; i < ids.length; i++) {
      if (ids[i] !== id) {
        if (id >= 0) this.rows.push({ uid, visits, ema });
        id = ids[i];
        uid = keyAt ? keyAt(i) : id;
        visits = 0;
        last = -Infinity;
        ema = 0;
      }
      if (times[i] - last > GAP) visits++;
      last = times[i];
      ema = 0.9 * ema + 0.1 * values[i];
    }
    this.state = { id, uid, visits, last, ema };
  }

  finish() {
    const { uid, visits, ema } = this.state;
    this.rows.push({ uid, visits, ema });
    return this.rows;
  }
}

class RowForEachRow {
  static digest = digestColumns;
  batches = [];
  state = { id: -1, visits: 0, last: 0, ema: 0 };

  feed(ids, times, values) {
    let { id, visits, last, ema } = this.state;
    const { length } = ids;
    const out = { uid: ids, visits: new Int32Array(length), ema: new Float64Array(length) };
    for (let i = 0; i < length; i++) {
      if (ids[i] !== id) {
        id = ids[i];
        visits = 0;
        last = -Infinity;
        ema = 0;
      }
      if (times[i] - last > GAP) visits++;
      last = times[i];
      out.visits[i] = visits;
      out.ema[i] = ema = 0.9 * ema + 0.1 * values[i];
    }
    this.batches.push(out);
    this.state = { id, visits, last, ema };
  }

  finish() {
    return this.batches;
  }
}

export function loopFor({ everyRow }) {
  return everyRow ? RowForEachRow : RowForEachKey;
}

/** Adds the other payload columns to the first. */
export function summed([values, ...others]) {
  for (const other of others) for (let i = 0; i < values.length; i++) values[i] += other[i];
  return values;
}
