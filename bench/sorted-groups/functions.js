// The job, as a user would write it for each kind of row.

export function* summarize(uid, rows) {
  let visits = 0;
  let last = -Infinity;
  let ema = 0;
  for (const { ts, value } of rows) {
    if (ts - last > 30 * 60_000) visits++;
    last = ts;
    ema = 0.9 * ema + 0.1 * value;
  }
  yield { uid, visits, ema };
}

export function* summarizeDates(uid, rows) {
  let visits = 0;
  let last = -Infinity;
  let ema = 0;
  for (const { ts, value } of rows) {
    if (ts.getTime() - last > 30 * 60_000) visits++;
    last = ts.getTime();
    ema = 0.9 * ema + 0.1 * value;
  }
  yield { uid, visits, ema };
}

export function* summarizeWide(uid, rows) {
  let visits = 0;
  let last = -Infinity;
  let ema = 0;
  for (const { ts, value, p0, p1, p2, p3, p4, p5, p6, p7, p8 } of rows) {
    if (ts - last > 30 * 60_000) visits++;
    last = ts;
    ema = 0.9 * ema + 0.1 * (value + p0 + p1 + p2 + p3 + p4 + p5 + p6 + p7 + p8);
  }
  yield { uid, visits, ema };
}

export function* annotate(uid, rows) {
  let visits = 0;
  let last = -Infinity;
  let ema = 0;
  for (const { ts, value } of rows) {
    if (ts - last > 30 * 60_000) visits++;
    last = ts;
    ema = 0.9 * ema + 0.1 * value;
    yield { uid, visits, ema };
  }
}
