/** Spark's order and grouping over plain arrays, sharing no code with the engine. */

export function compareValues(a, b, isDecimal = false): number {
  if (a === null || b === null) return Number(a !== null) - Number(b !== null);
  if (typeof a === 'string') {
    if (isDecimal) return compareValues(BigInt(a.replace('.', '')), BigInt(b.replace('.', '')));
    return compareValues(codePoints(a), codePoints(b));
  }
  if (typeof a === 'number' && (Number.isNaN(a) || Number.isNaN(b))) {
    return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  }
  if (typeof a !== 'object' || a instanceof Date) return Number(a > b) - Number(a < b);
  const [left, right] = [a, b].map(itemsOf);
  for (let i = 0; i < Math.min(left.length, right.length); i++) {
    const order = compareValues(left[i], right[i]);
    if (order !== 0) return order;
  }
  return left.length - right.length;
}

function codePoints(text: string) {
  return Array.from(text, (char) => char.codePointAt(0));
}

function itemsOf(value) {
  if (value instanceof Map) return [...value].sort((a, b) => compareValues(a, b));
  return Object.values(value);
}

/** `order` is a list of `{ name, descending, nullsFirst, isDecimal }`. */
export function stableSort(rows, order) {
  return rows.toSorted((a, b) => {
    for (const { name, descending, nullsFirst, isDecimal } of order) {
      const [x, y] = [a[name], b[name]];
      const hasNull = x === null || y === null;
      const sign = (hasNull ? !nullsFirst : descending) ? -1 : 1;
      const result = sign * compareValues(x, y, isDecimal);
      if (result !== 0) return result;
    }
    return 0;
  });
}

/** The groups in the order in which their keys first appear, each in input order. */
export function groupsOf(rows, keyOf) {
  const groups = [];
  for (const row of rows) {
    const found = groups.find((group) => compareValues(keyOf(group[0]), keyOf(row)) === 0);
    if (found) found.push(row);
    else groups.push([row]);
  }
  return groups;
}
