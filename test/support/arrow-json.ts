/** Reads the JSON twin that each of Arrow's integration files has, as the JS values we should give. */
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';

const TICKS_PER_MS = { SECOND: [1n, 1000n], MILLISECOND: [1n, 1n] };
Object.assign(TICKS_PER_MS, { MICROSECOND: [1000n, 1n], NANOSECOND: [1_000_000n, 1n] });

export function readTwin(path: string) {
  const { schema, batches, dictionaries } = JSON.parse(gunzipSync(readFileSync(path)).toString());

  function valuesOf(field, column): unknown[] {
    const valueAt = field.dictionary ? lookUp(field, column) : accessor(field, column);
    return Array.from({ length: column.count }, (_, row) =>
      column.VALIDITY?.[row] === 0 ? null : valueAt(row),
    );
  }

  function lookUp({ dictionary, ...plain }, { DATA }) {
    const { data } = dictionaries.find(({ id }) => id === dictionary.id);
    const entries = valuesOf(plain, data.columns[0]);
    return (row) => entries[Number(DATA[row])];
  }

  function accessor({ type, children: fields }, column): (row: number) => unknown {
    const children = fields.map((field, i) => valuesOf(field, column.children[i]));
    const [first, second] = children;
    const [offsets, sizes] = [column.OFFSET?.map(Number), column.SIZE?.map(Number)];
    const listAt = (row) => first.slice(offsets[row], offsets[row + 1]);
    switch (type.name.replace('large', '')) {
      case 'list':
        return listAt;
      case 'listview':
        return (row) => first.slice(offsets[row], offsets[row] + sizes[row]);
      case 'fixedsizelist':
        return (row) => first.slice(row * type.listSize, (row + 1) * type.listSize);
      case 'map':
        return (row) => new Map(listAt(row).map(Object.values));
      case 'struct': {
        const names = fields.map(({ name }, i) => (i > 0 && name === '' ? `_${i}` : name));
        return (row) => Object.fromEntries(names.map((name, i) => [name, children[i][row]]));
      }
      case 'runendencoded':
        return (row) => second[first.findIndex((end) => end > row)];
      case 'binaryview':
      case 'utf8view':
        return (row) => viewed(type.name, column.VIEWS[row], column.VARIADIC_DATA_BUFFERS);
      default:
        return (row) => scalar(type, column.DATA?.[row]);
    }
  }

  return schema.fields.map((field, i) => ({
    type: field.type,
    values: () => batches.flatMap(({ columns }) => valuesOf(field, columns[i])),
  }));
}

function viewed(name: string, { SIZE, INLINED, BUFFER_INDEX, OFFSET }, buffers: string[]) {
  if (INLINED !== undefined) return name === 'utf8view' ? INLINED : fromHex(INLINED);
  const bytes = fromHex(buffers[BUFFER_INDEX]).slice(OFFSET, OFFSET + SIZE);
  return name === 'utf8view' ? Buffer.from(bytes).toString() : bytes;
}

function fromHex(hex: string) {
  return new Uint8Array(Buffer.from(hex, 'hex'));
}

function scalar(type, value): unknown {
  switch (type.name.replace(/large|fixedsize/, '')) {
    case 'null':
      return null;
    case 'bool':
      return Boolean(value);
    case 'int':
      if (type.bitWidth === 64 && !type.isSigned) return String(value);
      return type.bitWidth + Number(!type.isSigned) > 32 ? BigInt(value) : value;
    case 'floatingpoint':
      return type.precision === 'SINGLE' ? Math.fround(value) : value;
    case 'binary':
      return fromHex(value);
    case 'decimal': {
      const digits = value.replace('-', '').padStart(type.scale + 1, '0');
      const text = `${value < 0 ? '-' : ''}${digits.slice(0, -type.scale)}.${digits.slice(-type.scale)}`;
      return type.precision > 15 ? text : Number(text);
    }
    case 'date':
      return new Date(type.unit === 'DAY' ? value * 86_400_000 : Number(value));
    case 'timestamp': {
      const [divisor, factor] = TICKS_PER_MS[type.unit];
      const ticks = BigInt(value) * factor;
      return new Date(Number(ticks / divisor) - Number(ticks % divisor < 0n));
    }
    default:
      return value;
  }
}
