import pl from 'nodejs-polars';

export function loadTable(path) {
  return pl.readParquet(path).rechunk();
}

function digest(result) {
  const names = result.columns
    .filter((name) => !result.getColumn(name).dtype.equals(pl.String))
    .sort();
  const sums = names.map((name) => {
    const values = pl.col(name).cast(pl.Float64);
    return values.filter(values.isNotNan()).sum();
  });
  return [result.height, result.width, ...result.select(...sums).row(0)];
}

/** `query` returns a lazy frame, so that Polars' optimizer sees all of it. */
export function question(query) {
  return { run: () => query().collectSync(), digest };
}
