// The ten most frequent words of a text file. Usage: tsx word-count.ts <file>
import { createSession } from 'sortframe';

await using session = createSession();

const counts = session
  .textFile(process.argv[2] ?? new URL('../../README.md', import.meta.url))
  .flatMap((line) => line.toLowerCase().match(/\p{L}+/gu) ?? [])
  .map((word) => [word, 1])
  .reduceByKey((a, b) => a + b)
  .sortBy(([word, count]) => [-count, word]);

for (const [word, count] of await counts.take(10)) console.log(word, count);
