import { compress } from '../codecs/compress.js';
import type { FormatWriter, Fragment } from '../format.js';

/**
 * The same file in gzip. Members may follow one another, so each thread compresses its own
 * fragments. It suits formats whose footer holds no offsets.
 */
export function gzipped({ writer }: { writer: FormatWriter }): { writer: FormatWriter } {
  const member = (fragment?: Fragment<unknown>): Fragment<unknown> | undefined =>
    fragment && { ...fragment, bytes: compress('gzip', fragment.bytes) };
  return {
    writer: {
      ...writer,
      encoder(request) {
        const plain = writer.encoder(request);
        return { add: (batch) => member(plain.add(batch)), flush: () => member(plain.flush()) };
      },
      // Even an empty header is a member, since an empty file is not gzip.
      header: (request) => compress('gzip', writer.header(request)),
      footer(request, fragments) {
        const footer = writer.footer(request, fragments);
        return footer.length > 0 ? compress('gzip', footer) : footer;
      },
    },
  };
}
