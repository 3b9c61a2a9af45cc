const MAX_DEPTH = 4;
const SAMPLED_ITEMS = 8;

/** A quick guess at the memory that a JS value takes. It only decides how many make a batch. */
export function roughBytes(value: unknown, depth: number = 0): number {
  if (typeof value === 'string') return 16 + value.length;
  if (typeof value !== 'object' || value === null || depth === MAX_DEPTH) return 8;
  if (ArrayBuffer.isView(value)) return 16 + value.byteLength;
  if (value instanceof Map || value instanceof Set) return 16 + value.size * 32;
  const items: unknown[] = Array.isArray(value) ? value : Object.values(value);
  const sample = Array.isArray(value) ? items.slice(0, SAMPLED_ITEMS) : items;
  const sampled = sample.reduce<number>((sum, item) => sum + roughBytes(item, depth + 1), 0);
  return 16 + (sample.length > 0 ? (sampled * items.length) / sample.length : 0);
}
