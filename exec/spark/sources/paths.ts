/** Paths as Hadoop takes them: with any scheme or none, and always as patterns. */

const WILDCARD = /[*?[{]/;

/** Without the scheme and the host, which Spark adds to a path that lacks them. */
export function segmentsOf(path: string): string[] {
  return path
    .replace(/^[a-z][a-z\d+.-]*:(\/\/[^/]*)?/i, '')
    .split('/')
    .filter(Boolean);
}

/** The path up to its first `depth` segments. */
export function ancestorOf(path: string, depth: number): string {
  const below = segmentsOf(path).length - depth;
  return below > 0 ? path.split('/').slice(0, -below).join('/') : path;
}

/** The segments before the first wildcard. Only `key=value` folders below these give columns. */
export function baseOf(pattern: string): string[] {
  const segments = segmentsOf(pattern);
  const wild = segments.findIndex((segment) => WILDCARD.test(segment));
  return wild < 0 ? segments : segments.slice(0, wild);
}

export function asPattern(path: string): string {
  return path.replace(/[\\*?[\]{}]/g, '\\$&');
}
