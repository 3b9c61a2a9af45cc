/** Weighs each row by its key, so that a result under the wrong key shows. */
export function digest(rows) {
  const sum = (value) => rows.reduce((total, row) => total + value(row) * ((row.uid % 97) + 1), 0);
  return [rows.length, sum((row) => row.visits), sum((row) => row.ema)];
}

const GAP = 30 * 60_000;

/** The peers' best case: one loop over sorted typed arrays, with no row objects and no calls. */
export class SortedLoop {
  rows = [];
  uid = -1;
  visits = 0;
  last = 0;
  ema = 0;

  feed(uids, times, values) {
    let { uid, visits, last, ema } = this;
    for (let i = 0; i < uids.length; i++) {
      if (uids[i] !== uid) {
        if (uid >= 0) this.rows.push({ uid, visits, ema });
        uid = uids[i];
        visits = 0;
        last = -Infinity;
        ema = 0;
      }
      if (times[i] - last > GAP) visits++;
      last = times[i];
      ema = 0.9 * ema + 0.1 * values[i];
    }
    Object.assign(this, { uid, visits, last, ema });
  }

  finish() {
    return [...this.rows, { uid: this.uid, visits: this.visits, ema: this.ema }];
  }
}
